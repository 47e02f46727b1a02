package org.cryptview.formats.binary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.zip.CRC32;

/** What a structure is known by, and checked with. Neither moves the buffer's position. */
public final class Marks {
    private Marks() {}

    /** Each character of the signature is one byte. */
    public static boolean has(ByteBuffer bytes, int at, String signature) {
        return bytes.slice(at, signature.length()).equals(ISO_8859_1.encode(signature));
    }

    public static int crc(ByteBuffer bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes.duplicate());
        return (int) crc.getValue();
    }
}
