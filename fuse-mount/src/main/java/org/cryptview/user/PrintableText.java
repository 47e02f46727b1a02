package org.cryptview.user;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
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

    /** The bytes of a name as text, with each that is no UTF-8 spelled out as \xNN. */
    public static String decode(byte[] name) {
        ByteBuffer bytes = ByteBuffer.wrap(name);
        CharBuffer text = CharBuffer.allocate(4 * name.length);
        while (UTF_8.newDecoder().decode(bytes, text, true).isError()) {
            text.put("\\x%02x".formatted(bytes.get()));
        }
        return text.flip().toString();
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
