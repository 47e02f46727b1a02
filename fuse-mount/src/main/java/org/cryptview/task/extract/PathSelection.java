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

/**
 * What is wanted of a folder: paths as their steps from it. A path without steps stands for everything.
 *
 * @param ignoresCase whether a name may have been typed otherwise than it is stored. The file's number then
 *     tells, but for one with several names.
 */
record PathSelection(List<List<Step>> paths, boolean ignoresCase) {
    /** A name as it was typed, and the number of the file that it has led to. */
    record Step(FileName name, long number, boolean hasOtherNames) {}

    /** Refuses a path that is not there, before anything is written. Links are not followed. Without paths, all is wanted. */
    static PathSelection of(Vfs files, List<String> paths) throws IOException {
        List<List<Step>> found = new ArrayList<>();
        for (String path : paths.isEmpty() ? List.of("/") : paths) {
            try {
                found.add(stepsOf(files, path));
            } catch (RefusedException notThere) {
                throw new UnsupportedException(
                        "the file system has no " + path, "give the path from its top folder, through no link");
            }
        }
        return new PathSelection(found, files.ignoresCase());
    }

    /** What is wanted of an entry of the folder, if anything is. */
    Optional<PathSelection> below(DirectoryEntry entry) {
        List<List<Step>> rest = paths.stream()
                .filter(steps -> steps.isEmpty() || leadsTo(steps.get(0), entry))
                .map(steps -> steps.isEmpty() ? steps : steps.subList(1, steps.size()))
                .toList();
        return rest.isEmpty() ? Optional.empty() : Optional.of(new PathSelection(rest, ignoresCase));
    }

    private boolean leadsTo(Step step, DirectoryEntry entry) {
        return ignoresCase
                ? step.number() == entry.number()
                        && (!step.hasOtherNames()
                                || step.name()
                                        .toString()
                                        .equalsIgnoreCase(entry.name().toString()))
                : step.name().equals(entry.name());
    }

    private static List<Step> stepsOf(Vfs files, String path) throws IOException {
        List<Step> steps = new ArrayList<>();
        FileId reached = files.root();
        for (FileName name : FilePath.of(path).steps()) {
            if (!name.equals(FileName.DOT)) {
                Optional<FileStatus> found = name.isOrdinary() ? files.lookUp(reached, name) : Optional.empty();
                FileStatus file = found.orElseThrow(() -> new RefusedException(Refusal.ENOENT));
                reached = file.id();
                steps.add(new Step(name, reached.number(), file.links() > 1));
            }
        }
        return steps;
    }
}
