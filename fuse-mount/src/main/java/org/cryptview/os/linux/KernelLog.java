package org.cryptview.os.linux;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cryptview.os.process.Programs;

/** Linux tells mount(8) only that a mount has failed. Why, and what it warns of, goes to its log. */
final class KernelLog {
    private final Set<String> before = new HashSet<>(lines());

    /** What has been logged since this was made, in lines that have one of the words. */
    List<String> since(String... words) {
        Pattern naming = Pattern.compile(
                "(?i)\\b(" + Stream.of(words).map(Pattern::quote).collect(joining("|")) + ")\\b");
        return lines().stream()
                .filter(line -> !before.contains(line) && naming.matcher(line).find())
                .map(line -> line.replaceFirst("^\\[[^]]*] *", ""))
                .distinct()
                .toList();
    }

    private static List<String> lines() {
        try {
            return Programs.run(List.of("dmesg", "--level=emerg,alert,crit,err,warn"))
                    .lines()
                    .toList();
        } catch (IOException closedInContainers) {
            return List.of();
        }
    }
}
