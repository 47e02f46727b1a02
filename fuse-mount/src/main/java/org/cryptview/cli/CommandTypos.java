package org.cryptview.cli;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.cryptview.error.UnsupportedException;
import picocli.CommandLine;

/** A mistyped command, whose options would otherwise be complained of first. */
final class CommandTypos {
    private CommandTypos() {}

    static void check(CommandLine group, List<String> words) throws UnsupportedException {
        if (words.isEmpty()
                || words.get(0).startsWith("-")
                || group.getSubcommands().isEmpty()) {
            return;
        }
        String word = words.get(0);
        CommandLine command = group.getSubcommands().get(word);
        if (command != null) {
            check(command, words.subList(1, words.size()));
            return;
        }
        String name = group.getCommandSpec().qualifiedName();
        String nearest = Collections.min(
                group.getSubcommands().keySet(), Comparator.comparingInt(known -> distance(word, known)));
        boolean isNear = distance(word, nearest) <= Math.max(word.length(), nearest.length()) / 2;
        throw new UnsupportedException(
                "'" + word + "' is no command of " + name,
                (isNear ? "perhaps " + nearest + "; " : "") + "see '" + name + " --help'");
    }

    /** Levenshtein's: how many letters must be added, dropped or changed. */
    private static int distance(String typed, String known) {
        int[] row = IntStream.rangeClosed(0, known.length()).toArray();
        for (char letter : typed.toLowerCase(Locale.ROOT).toCharArray()) {
            int[] above = row.clone();
            row[0]++;
            for (int i = 1; i < row.length; i++) {
                row[i] = Math.min(
                        above[i - 1] + (letter == known.charAt(i - 1) ? 0 : 1), Math.min(above[i], row[i - 1]) + 1);
            }
        }
        return row[known.length()];
    }
}
