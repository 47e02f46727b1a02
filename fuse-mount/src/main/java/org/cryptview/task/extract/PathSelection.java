package org.cryptview.task.extract;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.vfs.DirectoryReader;
import org.cryptview.fs.vfs.Location;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.task.files.FileReading;
import org.cryptview.task.files.InnerFiles;
import org.cryptview.task.files.Omissions;
import org.cryptview.task.files.TreeWalk;

/** The paths that are wanted, as a tree of their steps. A link on the way to one is followed, and comes out as a folder. */
final class PathSelection {
    private static final FileName LOST_AND_FOUND = FileName.of("lost+found");

    private final Map<FileName, PathSelection> children = new LinkedHashMap<>();

    /** Whether all that is here and below is wanted. */
    private boolean whole;

    /** Whether a link here stands for the folder that it leads to, as with a slash at its end. */
    private boolean following;

    private PathSelection() {}

    /** Reports the paths that are not there. Without paths, all is wanted. */
    static PathSelection of(Vfs files, List<String> paths, Omissions omissions) throws IOException {
        PathSelection top = new PathSelection();
        for (String path : paths.isEmpty() ? List.of("/") : paths) {
            omissions.attempt(() -> path, () -> top.add(files, FilePath.of(path)));
        }
        return top;
    }

    boolean isEmpty() {
        return !whole && children.isEmpty();
    }

    /** Shows a visitor what is wanted. The top folder itself is not, nor the empty lost+found that mkfs has put there. */
    void walk(InnerFiles source, Omissions omissions, TreeWalk.Visitor visitor) throws IOException {
        Vfs files = source.files();
        TreeWalk walk = new TreeWalk(files, omissions, new TreeWalk.Visitor() {
            @Override
            public boolean enter(TreeWalk.Visit file) throws IOException {
                FileReading.checkNotEncrypted(file.status());
                return isTop(file)
                        || (!(whole && source.hasOwners() && isEmptyLostAndFound(files, file)) && visitor.enter(file));
            }

            @Override
            public void leave(TreeWalk.Visit folder) throws IOException {
                if (!isTop(folder)) {
                    visitor.leave(folder);
                }
            }

            @Override
            public Object nameOf(FilePath path) {
                return visitor.nameOf(path);
            }
        });
        walk(files, walk, TreeWalk.Visit.top(files));
    }

    private void walk(Vfs files, TreeWalk walk, TreeWalk.Visit here) throws IOException {
        if (whole) {
            walk.walk(here);
            return;
        }
        walk.around(here, () -> {
            for (Map.Entry<FileName, PathSelection> child : children.entrySet()) {
                FileName name = child.getKey();
                FileStatus found =
                        files.resolve(here.status().id(), new FilePath(name.latin1()), child.getValue().following);
                child.getValue()
                        .walk(
                                files,
                                walk,
                                new TreeWalk.Visit(
                                        here.path().resolve(name), here.status().id(), name, found));
            }
        });
    }

    /** A path with ".." comes out under its real name, so that it cannot lead out of the target. */
    private void add(Vfs files, FilePath path) throws IOException {
        List<FileName> steps = path.steps();
        try (Location found = Location.of(files, path, false)) {
            found.existing();
            steps = steps.contains(FileName.DOT_DOT) ? found.realPath() : steps;
        }
        PathSelection node = this;
        FileId reached = files.root();
        for (int i = 0; i < steps.size(); i++) {
            if (!steps.get(i).equals(FileName.DOT)) {
                boolean goesOn = i + 1 < steps.size();
                node = node.children.computeIfAbsent(
                        files.storedName(reached, steps.get(i)), name -> new PathSelection());
                node.following |= goesOn;
                reached = files.resolve(reached, new FilePath(steps.get(i).latin1()), goesOn)
                        .id();
            }
        }
        node.whole = true;
    }

    private static boolean isTop(TreeWalk.Visit file) {
        return file.path().latin1().isEmpty();
    }

    private static boolean isEmptyLostAndFound(Vfs files, TreeWalk.Visit file) throws IOException {
        return file.path().latin1().equals(LOST_AND_FOUND.latin1())
                && file.status().type() == FileType.DIRECTORY
                && new DirectoryReader(files, file.status().id()).next().isEmpty();
    }
}
