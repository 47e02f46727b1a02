package org.cryptview.fs.vfs;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;

/** Follows a path as path_resolution(7) says, with the top directory as the root. So no path and no link leads outside. */
final class PathResolution {
    /** Linux's MAXSYMLINKS. */
    private static final int MOST_LINKS = 40;

    private final Vfs files;
    private final Deque<FileName> steps = new ArrayDeque<>();
    private final List<FileName> realPath = new ArrayList<>();
    private int linksFollowed;

    /** How far it has come. This has one reference. */
    private FileId reached;

    private PathResolution(Vfs files, FileId start) throws IOException {
        this.files = files;
        this.reached = existing(files.lookUp(start, FileName.DOT));
    }

    static Location locate(Vfs files, FileId start, FilePath path, boolean followingLast) throws IOException {
        PathResolution walk = new PathResolution(files, start);
        try {
            walk.takeFirst(path);
            return walk.toTheEnd(followingLast);
        } catch (IOException | RuntimeException e) {
            files.forget(walk.reached, 1);
            throw e;
        }
    }

    private Location toTheEnd(boolean followingLast) throws IOException {
        while (true) {
            FileName name = steps.pop();
            Optional<FileStatus> next = files.lookUp(reached, name);
            if (next.isPresent() && next.get().type() == FileType.SYMLINK && (followingLast || !steps.isEmpty())) {
                follow(next.get().id());
                continue;
            }
            extendRealPath(name);
            if (steps.isEmpty()) {
                return new Location(files, reached, name, next, List.copyOf(realPath));
            }
            moveTo(existing(next));
        }
    }

    private void follow(FileId link) throws IOException {
        try {
            if (++linksFollowed > MOST_LINKS) {
                throw new RefusedException(Refusal.ELOOP);
            }
            takeFirst(files.readLink(link));
        } finally {
            files.forget(link, 1);
        }
    }

    /** Puts a path before the steps that are left. */
    private void takeFirst(FilePath path) throws IOException {
        Names.checkPath(path);
        List<FileName> first = path.steps();
        for (int i = first.size() - 1; i >= 0; i--) {
            steps.push(first.get(i));
        }
        if (path.isAbsolute()) {
            moveTo(files.root());
            realPath.clear();
        }
    }

    private void extendRealPath(FileName name) throws IOException {
        if (name.isOrdinary()) {
            realPath.add(files.ignoresCase() ? files.storedName(reached, name) : name);
        } else if (name.equals(FileName.DOT_DOT) && !realPath.isEmpty()) {
            realPath.remove(realPath.size() - 1);
        }
    }

    private void moveTo(FileId next) throws IOException {
        FileId left = reached;
        reached = next;
        files.forget(left, 1);
    }

    private static FileId existing(Optional<FileStatus> found) throws RefusedException {
        return found.orElseThrow(() -> new RefusedException(Refusal.ENOENT)).id();
    }
}
