package org.cryptview.fs.xfs;

import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;

/** A struct xfs_dinode. After its core come its two forks, for the data and for the attributes. */
final class XfsInode {
    private static final int MODE = 2;
    private static final int VERSION = 4;
    private static final int FORMAT = 5;
    private static final int OLD_LINKS = 6;
    private static final int UID = 8;
    private static final int GID = 12;
    private static final int LINKS = 16;
    private static final int LARGE_EXTENTS = 24;
    private static final int ATIME = 32;
    private static final int MTIME = 40;
    private static final int CTIME = 48;
    private static final int SIZE = 56;
    private static final int BLOCKS = 64;
    private static final int EXTENTS = 76;
    private static final int ATTRIBUTE_EXTENTS = 80;
    private static final int FORK_OFFSET = 82;
    private static final int ATTRIBUTE_FORMAT = 83;
    private static final int FLAGS = 90;
    private static final int OLD_CORE = 100;
    private static final int CRC = 100;
    private static final int FLAGS2 = 120;
    private static final int NUMBER = 152;
    private static final int UUID = 160;
    private static final int CORE = 176;

    private static final int REAL_TIME = 0x1;
    private static final long BIGTIME = 0x8;
    private static final long NREXT64 = 0x10;

    /** A device's number is in IRIX's form. */
    private static final int MINOR_BITS = 18;

    private static final long NANOS = 1_000_000_000;

    final XfsVolume volume;
    final long number;
    final DiskFields fields;

    XfsInode(XfsVolume volume, long number, DiskFields fields) throws CorruptionException {
        this.volume = volume;
        this.number = number;
        this.fields = fields;
        int version = fields.u8(VERSION);
        fields.require(
                fields.beginsWith("IN") && (volume.isVersion5 ? version == 3 : version == 1 || version == 2),
                "lacks its signature");
        if (volume.isVersion5) {
            fields.require(XfsVolume.matchesChecksum(fields.view(), CRC), "does not match its checksum");
            fields.require(fields.i64(NUMBER) == number && volume.isOurs(fields, UUID), "belongs elsewhere");
        }
        fields.require(type() != FileType.UNKNOWN, "is free, or has a mode that names no type of file");
        fields.require(size() >= 0, "has an impossible size");
    }

    FileType type() throws CorruptionException {
        return FileType.ofMode(fields.u16(MODE));
    }

    long size() throws CorruptionException {
        return fields.i64(SIZE);
    }

    boolean isOnRealTimeDevice() throws CorruptionException {
        return (fields.u16(FLAGS) & REAL_TIME) != 0;
    }

    /** nrext64 moves both counts of extents. */
    InodeFork dataFork() throws CorruptionException {
        DiskFields area =
                hasAttributeFork() ? fields.slice(core(), Long.BYTES * fields.u8(FORK_OFFSET)) : fields.from(core());
        return new InodeFork(
                this, fields.u8(FORMAT), area, has(NREXT64) ? fields.i64(LARGE_EXTENTS) : fields.u32(EXTENTS));
    }

    Optional<InodeFork> attributeFork() throws CorruptionException {
        return hasAttributeFork()
                ? Optional.of(new InodeFork(
                        this,
                        fields.u8(ATTRIBUTE_FORMAT),
                        fields.from(core() + Long.BYTES * fields.u8(FORK_OFFSET)),
                        has(NREXT64) ? fields.u32(EXTENTS) : fields.u16(ATTRIBUTE_EXTENTS)))
                : Optional.empty();
    }

    FileStatus status() throws CorruptionException {
        int device = type().isDevice() ? fields.i32(core()) : 0;
        return new FileStatus(
                new FileId(number, 0),
                fields.u16(MODE),
                fields.u8(VERSION) == 1 ? fields.u16(OLD_LINKS) : fields.i32(LINKS),
                fields.i32(UID),
                fields.i32(GID),
                size(),
                fields.i64(BLOCKS) * (volume.blockSize / 512),
                FileStatus.deviceOf(device >>> MINOR_BITS & 0x1ff, device & ((1 << MINOR_BITS) - 1)),
                0,
                time(ATIME),
                time(MTIME),
                time(CTIME));
    }

    /** With bigtime, it is the nanoseconds since the earliest that the old form has. */
    private Instant time(int offset) throws CorruptionException {
        return has(BIGTIME)
                ? Instant.ofEpochSecond(
                        Long.divideUnsigned(fields.i64(offset), NANOS) + Integer.MIN_VALUE,
                        Long.remainderUnsigned(fields.i64(offset), NANOS))
                : Instant.ofEpochSecond(fields.i32(offset), fields.u32(offset + Integer.BYTES));
    }

    private boolean hasAttributeFork() throws CorruptionException {
        return fields.u8(FORK_OFFSET) != 0;
    }

    private boolean has(long flag) throws CorruptionException {
        return volume.isVersion5 && (fields.i64(FLAGS2) & flag) != 0;
    }

    private int core() {
        return volume.isVersion5 ? CORE : OLD_CORE;
    }
}
