package org.cryptview.task.extract;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.vfs.Vfs;

/** What is wanted of a folder: paths as their steps from it, each spelt as in a listing. A path without steps stands for everything. */
record PathSelection(List<List<FileName>> paths) {
    /** Refuses a path that is not there, before anything is written. Links are not followed. Without paths, all is wanted. */
    static PathSelection of(Vfs files, List<String> paths) throws IOException {
        List<List<FileName>> found = new ArrayList<>();
        for (String path : paths.isEmpty() ? List.of("/") : paths) {
            try {
                found.add(stepsOf(files, path));
            } catch (RefusedException notThere) {
                throw new UnsupportedException(
                        "the file system has no " + path, "give the path from its top folder, through no link");
            }
        }
        return new PathSelection(found);
    }

    /** What is wanted of an entry of the folder, if anything is. */
    Optional<PathSelection> below(DirectoryEntry entry) {
        List<List<FileName>> rest = paths.stream()
                .filter(steps -> steps.isEmpty() || steps.get(0).equals(entry.name()))
                .map(steps -> steps.isEmpty() ? steps : steps.subList(1, steps.size()))
                .toList();
        return rest.isEmpty() ? Optional.empty() : Optional.of(new PathSelection(rest));
    }

    private static List<FileName> stepsOf(Vfs files, String path) throws IOException {
        List<FileName> steps = new ArrayList<>();
        FileId reached = files.root();
        for (FileName name : FilePath.of(path).steps()) {
            if (!name.equals(FileName.DOT)) {
                Optional<FileStatus> found = name.isOrdinary() ? files.lookUp(reached, name) : Optional.empty();
                steps.add(files.storedName(reached, name));
                reached = found.orElseThrow(() -> new RefusedException(Refusal.ENOENT))
                        .id();
            }
        }
        return steps;
    }
}
