package org.cryptview.fs.reading;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Supplier;
import org.cryptview.fs.tree.CorruptionException;

/** Bytes from the disk. A field that lies outside them is damage, and no mistake of ours. */
public final class DiskFields {
    private final ByteBuffer bytes;
    private final Supplier<String> what;

    /** In little-endian order. {@code what} they are begins each finding. */
    public DiskFields(ByteBuffer bytes, String what) {
        this(bytes, LITTLE_ENDIAN, () -> what);
    }

    /** The same in any order of bytes, with words that are put together only for a finding. */
    public DiskFields(ByteBuffer bytes, ByteOrder order, Supplier<String> what) {
        this.bytes = bytes.order(order);
        this.what = what;
    }

    public int length() {
        return bytes.limit();
    }

    public int u8(int offset) throws CorruptionException {
        return Byte.toUnsignedInt(bytes.get(within(offset, 1)));
    }

    public int u16(int offset) throws CorruptionException {
        return bytes.getChar(within(offset, Short.BYTES));
    }

    public int i32(int offset) throws CorruptionException {
        return bytes.getInt(within(offset, Integer.BYTES));
    }

    public long u32(int offset) throws CorruptionException {
        return Integer.toUnsignedLong(i32(offset));
    }

    public long i64(int offset) throws CorruptionException {
        return bytes.getLong(within(offset, Long.BYTES));
    }

    public DiskFields slice(int offset, int length) throws CorruptionException {
        return new DiskFields(bytes.slice(within(offset, length), length), bytes.order(), what);
    }

    public DiskFields from(int offset) throws CorruptionException {
        return slice(offset, length() - offset);
    }

    public ByteBuffer view() {
        return bytes.duplicate();
    }

    /** So many units of UTF-16, each as it is. */
    public String text(int offset, int units) throws CorruptionException {
        return bytes.slice(within(offset, units * Character.BYTES), units * Character.BYTES)
                .order(LITTLE_ENDIAN)
                .asCharBuffer()
                .toString();
    }

    /** A character for each byte. */
    public String latin1(int offset, int length) throws CorruptionException {
        return new String(copyOf(offset, length), ISO_8859_1);
    }

    public byte[] copyOf(int offset, int length) throws CorruptionException {
        int start = within(offset, length);
        byte[] copy = new byte[length];
        bytes.get(start, copy);
        return copy;
    }

    public boolean beginsWith(String magic) {
        return length() >= magic.length() && bytes.slice(0, magic.length()).equals(ISO_8859_1.encode(magic));
    }

    public void require(boolean sound, String finding) throws CorruptionException {
        if (!sound) {
            throw damage(finding);
        }
    }

    public CorruptionException damage(String finding) {
        return new CorruptionException(what.get() + " " + finding);
    }

    private int within(int offset, int length) throws CorruptionException {
        require(offset >= 0 && length >= 0 && offset <= length() - length, "has a field that lies outside it");
        return offset;
    }
}
