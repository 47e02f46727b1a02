package org.cryptview.fs.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;

/**
 * A name in a directory. It is any bytes, which need be no text. A driver that keeps names as Unicode shows them in UTF-8.
 *
 * @param latin1 a character for each byte
 */
public record FileName(String latin1) {
    public static final FileName DOT = new FileName(".");
    public static final FileName DOT_DOT = new FileName("..");

    public static FileName of(String text) {
        return new FileName(new String(text.getBytes(UTF_8), ISO_8859_1));
    }

    public byte[] bytes() {
        return latin1.getBytes(ISO_8859_1);
    }

    /** In bytes. */
    public int length() {
        return latin1.length();
    }

    public boolean isDotOrDotDot() {
        return equals(DOT) || equals(DOT_DOT);
    }

    /** Whether it is one step down in a path. A damaged directory may list names that are not. */
    public boolean isOrdinary() {
        return !latin1.isEmpty() && !isDotOrDotDot() && latin1.indexOf('/') < 0 && latin1.indexOf('\0') < 0;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof FileName name && name.latin1.equals(latin1);
    }

    @Override
    public int hashCode() {
        return latin1.hashCode();
    }

    /** As text, in which bytes that are no UTF-8 are lost. */
    @Override
    public String toString() {
        return new String(bytes(), UTF_8);
    }
}
