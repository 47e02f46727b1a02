package org.cryptview.user;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.regex.Pattern;

/** Makes text from a header or a file name safe to show. */
public final class PrintableText {
    private static final Pattern UNSAFE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");
    private static final Pattern NEEDS_NO_QUOTES = Pattern.compile("[\\w@%+=:,./-]+");

    private PrintableText() {}

    /** The text on one line, with control characters spelled out as JSON spells them. */
    public static String of(String text) {
        return UNSAFE.matcher(text)
                .replaceAll(match -> match.group()
                        .chars()
                        .mapToObj(unit -> String.format("\\\\u%04x", unit))
                        .collect(joining()));
    }

    /** A path as one word of a shell command, for the user to copy. */
    public static String word(Path path) {
        return word(path.toString());
    }

    /** The same for a name as it was typed. */
    public static String word(String name) {
        String text = name.startsWith("-") ? "./" + name : name;
        return NEEDS_NO_QUOTES.matcher(text).matches() ? text : "'" + text.replace("'", "'\\''") + "'";
    }
}
