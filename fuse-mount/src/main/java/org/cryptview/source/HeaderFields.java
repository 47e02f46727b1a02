package org.cryptview.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.Storage;
import org.cryptview.user.PrintableText;

/** Reads fields of an image's header. */
public final class HeaderFields {
    public static final int SECTOR = 512;

    private HeaderFields() {}

    /** Big-endian. What lies outside the file reads as zeros, as it does for qemu. */
    public static ByteBuffer read(Storage file, long position, int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        if (position >= 0 && position < file.size()) {
            file.read(position, bytes.slice(0, (int) Math.min(length, file.size() - position)));
        }
        return bytes;
    }

    public static boolean has(ByteBuffer bytes, int position, String mark) {
        return bytes.slice(position, mark.length()).equals(ISO_8859_1.encode(mark));
    }

    /** A C string, with one character for each byte. */
    public static String text(Storage file, long position, int longest) throws IOException {
        String all = ISO_8859_1.decode(read(file, position, longest)).toString();
        int end = all.indexOf(0);
        return end < 0 ? all : all.substring(0, end);
    }

    /** Such text as a file's name. With a byte replaced, it would not be the name that qemu goes by. */
    public static String fileName(String text) throws UnsupportedException {
        try {
            return UTF_8.newDecoder().decode(ISO_8859_1.encode(text)).toString();
        } catch (CharacterCodingException e) {
            throw new UnsupportedException("it names a file in something other than UTF-8: " + PrintableText.of(text));
        }
    }
}
