package org.cryptview.fs.vfs;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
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
    private int linksFollowed;

    /** How far it has come. This has one reference. */
    private FileStatus reached;

    private PathResolution(Vfs files, FileId start) throws IOException {
        this.files = files;
        this.reached = find(start, FileName.DOT);
    }

    /** The result has one reference. */
    static FileStatus resolve(Vfs files, FileId start, FilePath path, boolean followingLast) throws IOException {
        PathResolution walk = new PathResolution(files, start);
        try {
            walk.takeFirst(path);
            while (!walk.steps.isEmpty()) {
                walk.step(followingLast);
            }
            return walk.reached;
        } catch (IOException | RuntimeException e) {
            files.forget(walk.reached.id(), 1);
            throw e;
        }
    }

    private void step(boolean followingLast) throws IOException {
        FileStatus next = find(reached.id(), steps.pop());
        if (next.type() != FileType.SYMLINK || (steps.isEmpty() && !followingLast)) {
            moveTo(next);
            return;
        }
        try {
            if (++linksFollowed > MOST_LINKS) {
                throw new RefusedException(Refusal.ELOOP);
            }
            takeFirst(files.readLink(next.id()));
        } finally {
            files.forget(next.id(), 1);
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
            moveTo(find(files.root(), FileName.DOT));
        }
    }

    private void moveTo(FileStatus next) throws IOException {
        FileId left = reached.id();
        reached = next;
        files.forget(left, 1);
    }

    private FileStatus find(FileId directory, FileName name) throws IOException {
        return files.lookUp(directory, name).orElseThrow(() -> new RefusedException(Refusal.ENOENT));
    }
}
