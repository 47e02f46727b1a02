package org.cryptview.integrity;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.Storage;

/**
 * The shape of the storage: this block, the journal, and then areas that each have their sectors' tags before their data.
 * All positions count bytes from the start of this block.
 *
 * @param areaSize bytes of data in an area
 * @param size bytes of data in all
 * @param fixedPadding whether an area's tags are padded to 4 KiB, and not to 128 KiB as before Linux 5.5
 */
public record IntegritySuperblock(
        int sectorSize, int tagLength, int sections, long areaSize, long size, boolean fixedPadding) {
    /** Also the unit in which Linux sizes the data. */
    public static final int LENGTH = 4096;

    static final int UNIT = 512;

    /** Four times the most that Linux makes by itself. Memory is needed for each sector that waits in it. */
    private static final long LARGEST_JOURNAL = 256 << 20;

    private static final long USUAL_JOURNAL = 64 << 20;
    private static final long USUAL_AREA = 16 << 20;
    private static final int FEWEST_SECTIONS = 8;

    private static final long MAGIC = 0x0074_7267_6574_6e69L;
    private static final int KEYED_JOURNAL = 0x1;
    private static final int RECALCULATING = 0x2;
    private static final int BITMAP = 0x4;
    private static final int FIXED_PADDING = 0x8;
    private static final int FIXED_HMAC = 0x10;
    private static final int INLINE = 0x20;

    /** Reads one, and checks it against what the LUKS header says. */
    public static IntegritySuperblock read(Storage storage, int sectorSize, int tagLength) throws IOException {
        require(storage.size() >= LENGTH, "the container ends before it");
        ByteBuffer bytes = storage.read(0, 64).order(LITTLE_ENDIAN);
        require(bytes.getLong(0) == MAGIC, "it has no signature");
        long units = bytes.getLong(16);
        checkSupported(
                Byte.toUnsignedInt(bytes.get(8)),
                bytes.getInt(24),
                Long.compareUnsigned(bytes.getLong(32), units) >= 0);
        require(
                bytes.getChar(10) == tagLength,
                "its tags have " + (int) bytes.getChar(10) + " bytes, and the cipher's " + tagLength);
        require(
                bytes.get(28) == Integer.numberOfTrailingZeros(sectorSize / UNIT),
                "its sector size is not the LUKS header's");
        require(bytes.get(9) >= 3 && bytes.get(9) <= 31, "its interleave is 2^" + bytes.get(9));
        require(
                units > 0 && units < 1L << 50 && units * UNIT % sectorSize == 0,
                "it provides " + Long.toUnsignedString(units) + " sectors");
        IntegritySuperblock read = new IntegritySuperblock(
                sectorSize,
                tagLength,
                bytes.getInt(12),
                (long) UNIT << bytes.get(9),
                units * UNIT,
                (bytes.getInt(24) & FIXED_PADDING) != 0);
        require(read.sections > 0, "its journal has " + Integer.toUnsignedString(read.sections) + " sections");
        if (read.journalEnd() - LENGTH > LARGEST_JOURNAL) {
            throw new UnsupportedException("the integrity journal is larger than the limit of 256 MiB");
        }
        return read;
    }

    private static void checkSupported(int version, int flags, boolean recalculated) throws UnsupportedException {
        refuse((flags & INLINE) != 0, "in inline mode");
        refuse((flags & KEYED_JOURNAL) != 0, "with a keyed journal");
        refuse((flags & BITMAP) != 0, "in bitmap mode");
        refuse((flags & RECALCULATING) != 0 && !recalculated, "with a recalculation under way");
        refuse(
                (flags & ~(RECALCULATING | FIXED_PADDING | FIXED_HMAC)) != 0,
                "with the flags 0x" + Integer.toHexString(flags));
        refuse(version < 1 || version > 6, "of version " + version);
    }

    private static void refuse(boolean found, String what) throws UnsupportedException {
        if (found) {
            throw new UnsupportedException("dm-integrity " + what + " is not supported");
        }
    }

    private static void require(boolean sound, String fault) throws DamagedException {
        if (!sound) {
            throw new DamagedException("damaged dm-integrity superblock: " + fault);
        }
    }

    /**
     * For so many bytes of data. The journal is four times Linux's on a small volume, since every write takes a whole
     * section of it here.
     */
    public static IntegritySuperblock forSize(int sectorSize, int tagLength, long size) {
        long sections = Math.min(USUAL_JOURNAL, size / 32) / new JournalSection(sectorSize, tagLength).length();
        return new IntegritySuperblock(
                sectorSize, tagLength, (int) Math.max(FEWEST_SECTIONS, sections), USUAL_AREA, size, true);
    }

    /** For storage of that length. It fills it, since Linux takes whatever room is left over for more data. */
    public static IntegritySuperblock forLength(int sectorSize, int tagLength, long length) {
        long size = 0;
        for (long step = Long.highestOneBit(Math.max(0, length)); step >= LENGTH; step /= 2) {
            if (forSize(sectorSize, tagLength, size + step).length() <= length) {
                size += step;
            }
        }
        IntegritySuperblock near = forSize(sectorSize, tagLength, size);
        return new IntegritySuperblock(sectorSize, tagLength, near.sections, USUAL_AREA, near.roomIn(length), true);
    }

    ByteBuffer bytes() {
        return ByteBuffer.allocate(LENGTH)
                .order(LITTLE_ENDIAN)
                .putLong(0, MAGIC)
                .put(8, (byte) 4)
                .put(9, (byte) Long.numberOfTrailingZeros(areaSize / UNIT))
                .putChar(10, (char) tagLength)
                .putInt(12, sections)
                .putLong(16, size / UNIT)
                .putInt(24, FIXED_PADDING)
                .put(28, (byte) Integer.numberOfTrailingZeros(sectorSize / UNIT));
    }

    /** Bytes of storage that all of it takes. */
    public long length() {
        return dataAt(size - 1) + 1;
    }

    /** Bytes of data that storage of that length has room for. */
    public long roomIn(long length) {
        long areas = Math.max(0, length - journalEnd());
        long stride = tagsSize() + areaSize;
        long room = areas / stride * areaSize + Math.max(0, areas % stride - tagsSize());
        return room - room % LENGTH;
    }

    JournalSection section() {
        return new JournalSection(sectorSize, tagLength);
    }

    long dataAt(long offset) {
        return areaAt(offset) + tagsSize() + offset % areaSize;
    }

    long tagAt(long offset) {
        return areaAt(offset) + offset % areaSize / sectorSize * tagLength;
    }

    private long areaAt(long offset) {
        return journalEnd() + offset / areaSize * (tagsSize() + areaSize);
    }

    private long journalEnd() {
        return LENGTH + (long) sections * section().length();
    }

    private long tagsSize() {
        long bytes = areaSize / sectorSize * tagLength;
        return bytes + Math.floorMod(-bytes, fixedPadding ? 4096 : 128 * 1024);
    }
}
