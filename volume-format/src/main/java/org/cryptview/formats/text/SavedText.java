package org.cryptview.formats.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.Arrays;

/** The text in a file that may hold a secret, in UTF-8, UTF-16 or, failing those, ISO-8859-1. Closing it wipes it. */
public final class SavedText implements AutoCloseable {
    private final CharBuffer text;
    private final boolean utf16;

    /** UTF-16 without a mark is told by a zero byte, so the text must begin with an ASCII character. */
    public SavedText(ByteBuffer bytes) {
        Charset charset = charsetOf(bytes);
        utf16 = !charset.equals(UTF_8);
        text = CharBuffer.allocate(bytes.remaining());
        if (charset.newDecoder().decode(bytes.duplicate(), text, !utf16).isError()) {
            ISO_8859_1.newDecoder().decode(bytes.duplicate(), text.clear(), true);
        }
        text.flip();
    }

    private static Charset charsetOf(ByteBuffer bytes) {
        int start = bytes.remaining() < 2 ? 0x0101 : bytes.getChar(bytes.position());
        if (start == 0xfffe || (start & 0xff) == 0) {
            return UTF_16LE;
        }
        return start == 0xfeff || start >> 8 == 0 ? UTF_16BE : UTF_8;
    }

    /** With the byte-order mark, if there is one. */
    public CharBuffer chars() {
        return text.duplicate();
    }

    public boolean isUtf16() {
        return utf16;
    }

    @Override
    public void close() {
        Arrays.fill(text.array(), '\0');
    }
}
