package org.cryptview.task.extract;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;

/** What is wanted of a folder: paths as their steps from it. A path without steps stands for everything. */
record PathSelection(List<List<String>> paths) {

    static List<String> stepsOf(String path) {
        return Stream.of(path.split("/")).filter(step -> !step.matches("\\.?")).toList();
    }

    static UnsupportedException missing(String path) {
        return new UnsupportedException(
                "the file system has no " + path, "give the path from its top folder, through no link");
    }

    /** What is wanted of an entry of the folder, if anything is. */
    Optional<PathSelection> below(String name) {
        List<List<String>> rest = paths.stream()
                .filter(steps -> steps.isEmpty() || steps.get(0).equals(name))
                .map(steps -> steps.isEmpty() ? steps : steps.subList(1, steps.size()))
                .toList();
        return rest.isEmpty() ? Optional.empty() : Optional.of(new PathSelection(rest));
    }
}
