package org.cryptview.formats.luks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.OptionalInt;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.Storage;

/** The kinds of field that LUKS headers are made of. */
public final class Fields {
    public static final int SECTOR = SectorScheme.CLASSIC_SECTOR;
    public static final int SALT_LENGTH = 32;

    /** Key material starts on such a boundary. */
    public static final int ALIGNMENT = 4096;

    static final SecureRandom RANDOM = new SecureRandom();

    private static final byte[] MAGIC = {'L', 'U', 'K', 'S', (byte) 0xba, (byte) 0xbe};

    private Fields() {}

    /** The magic and the version, with which a header begins. */
    public static ByteBuffer signature(int version) {
        return ByteBuffer.allocate(MAGIC.length + Short.BYTES)
                .put(MAGIC)
                .putShort((short) version)
                .flip();
    }

    /** The version that the storage's first bytes state, if they are LUKS's magic. */
    public static OptionalInt version(Storage storage) throws IOException {
        int length = MAGIC.length + Short.BYTES;
        return storage.size() >= length && storage.read(0, MAGIC.length).equals(ByteBuffer.wrap(MAGIC))
                ? OptionalInt.of(storage.read(MAGIC.length, Short.BYTES).getChar())
                : OptionalInt.empty();
    }

    public static byte[] bytes(ByteBuffer header, int at, int length) {
        byte[] bytes = new byte[length];
        header.get(at, bytes);
        return bytes;
    }

    public static long unsigned(ByteBuffer header, int at) {
        return Integer.toUnsignedLong(header.getInt(at));
    }

    /** A string that ends at the first zero byte, or with its field. */
    public static String text(ByteBuffer header, int at, int length) {
        int used = 0;
        while (used < length && header.get(at + used) != 0) {
            used++;
        }
        return new String(bytes(header, at, used), UTF_8);
    }

    /** Encodes a string for a field of {@code length} bytes, of which the last must stay zero. */
    public static byte[] encode(String name, String text, int length) throws UnsupportedException {
        byte[] bytes = text.getBytes(UTF_8);
        if (bytes.length >= length) {
            throw new UnsupportedException(
                    "the " + name + " takes " + bytes.length + " bytes, and a header has room for " + (length - 1));
        }
        return Arrays.copyOf(bytes, length);
    }

    public static byte[] random(int length) {
        byte[] bytes = new byte[length];
        RANDOM.nextBytes(bytes);
        return bytes;
    }

    public static long roundUp(long value, long multiple) {
        return (value + multiple - 1) / multiple * multiple;
    }
}
