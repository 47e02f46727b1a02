package org.cryptview.fs.ntfs;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import org.cryptview.fs.tree.CorruptionException;

/** Bytes from the disk. A field that lies outside them is damage, and no mistake of ours. */
final class NtfsFields {
    /** A structure of several sectors ends each with the same number, whatever size the disk's own sectors have. */
    private static final int FIXUP_STRIDE = 512;

    private static final int FIXUP_OFFSET = 4;
    private static final int FIXUP_COUNT = 6;

    private final ByteBuffer bytes;
    private final String what;

    /** {@code what} they are begins each finding. */
    NtfsFields(ByteBuffer bytes, String what) {
        this.bytes = bytes.order(LITTLE_ENDIAN);
        this.what = what;
    }

    int length() {
        return bytes.limit();
    }

    int u8(int offset) throws CorruptionException {
        return Byte.toUnsignedInt(bytes.get(within(offset, 1)));
    }

    int u16(int offset) throws CorruptionException {
        return bytes.getChar(within(offset, Short.BYTES));
    }

    int i32(int offset) throws CorruptionException {
        return bytes.getInt(within(offset, Integer.BYTES));
    }

    long i64(int offset) throws CorruptionException {
        return bytes.getLong(within(offset, Long.BYTES));
    }

    NtfsFields slice(int offset, int length) throws CorruptionException {
        return new NtfsFields(bytes.slice(within(offset, length), length), what);
    }

    NtfsFields from(int offset) throws CorruptionException {
        return slice(offset, length() - offset);
    }

    ByteBuffer view() {
        return bytes.duplicate();
    }

    /** So many units of UTF-16, each as it is. */
    String text(int offset, int units) throws CorruptionException {
        return bytes.slice(within(offset, units * Character.BYTES), units * Character.BYTES)
                .order(LITTLE_ENDIAN)
                .asCharBuffer()
                .toString();
    }

    boolean beginsWith(String magic) {
        return length() >= magic.length() && bytes.slice(0, magic.length()).equals(ISO_8859_1.encode(magic));
    }

    /** Checks the signature and that every sector is of the same write, and puts back the bytes that the numbers for that have covered. */
    NtfsFields afterFixups(String magic) throws CorruptionException {
        require(beginsWith(magic), "lacks its signature");
        int array = u16(FIXUP_OFFSET);
        int sectors = length() / FIXUP_STRIDE;
        require(
                u16(FIXUP_COUNT) == sectors + 1 && array + (sectors + 1) * Short.BYTES <= FIXUP_STRIDE - Short.BYTES,
                "has an impossible update sequence");
        for (int sector = 1; sector <= sectors; sector++) {
            int last = sector * FIXUP_STRIDE - Short.BYTES;
            require(u16(last) == u16(array), "was written only in part");
            bytes.putChar(last, (char) u16(array + sector * Short.BYTES));
        }
        return this;
    }

    void require(boolean sound, String finding) throws CorruptionException {
        if (!sound) {
            throw new CorruptionException(what + " " + finding);
        }
    }

    private int within(int offset, int length) throws CorruptionException {
        require(offset >= 0 && length >= 0 && offset <= length() - length, "has a field that lies outside it");
        return offset;
    }
}
