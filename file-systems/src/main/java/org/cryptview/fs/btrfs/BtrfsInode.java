package org.cryptview.fs.btrfs;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.time.Instant;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;

/** A struct btrfs_inode_item, in the tree of its subvolume. */
record BtrfsInode(BtrfsTree tree, long number, DiskFields fields) {
    private static final int SIZE = 16;
    private static final int NBYTES = 24;
    private static final int NLINK = 40;
    private static final int UID = 44;
    private static final int GID = 48;
    private static final int MODE = 52;
    private static final int RDEV = 56;
    private static final int FLAGS = 64;
    private static final int ATIME = 112;
    private static final int CTIME = 124;
    private static final int MTIME = 136;

    private static final long NODATASUM = 1;

    /** A device's number is in the kernel's own form. */
    private static final int MINOR_BITS = 20;

    /** Well within what an Instant holds. */
    private static final long LATEST = 1L << 54;

    static BtrfsInode read(BtrfsTree tree, long number) throws IOException {
        DiskFields item = tree.get(new ItemKey(number, ItemKey.INODE_ITEM, 0))
                .orElseThrow(() -> new CorruptionException("inode " + number + " is missing"));
        BtrfsInode inode =
                new BtrfsInode(tree, number, new DiskFields(item.view(), LITTLE_ENDIAN, () -> "inode " + number));
        inode.fields.require(
                inode.type() != FileType.UNKNOWN && inode.fields.i32(MODE) >>> Short.SIZE == 0,
                "has a mode that names no type of file");
        inode.fields.require(inode.size() >= 0, "has an impossible size");
        return inode;
    }

    FileType type() throws CorruptionException {
        return FileType.ofMode(fields.i32(MODE));
    }

    long size() throws CorruptionException {
        return fields.i64(SIZE);
    }

    /** A file with chattr +C has none. */
    boolean hasChecksums() throws CorruptionException {
        return (fields.i64(FLAGS) & NODATASUM) == 0;
    }

    FileStatus status(FileId id) throws CorruptionException {
        int sector = tree.volume().sectorSize;
        long bytes = Math.max(0, fields.i64(NBYTES));
        int device = fields.i32(RDEV);
        return new FileStatus(
                id,
                fields.i32(MODE),
                fields.i32(NLINK),
                fields.i32(UID),
                fields.i32(GID),
                size(),
                (bytes / sector + Long.signum(bytes % sector)) * (sector / 512),
                type().isDevice() ? FileStatus.deviceOf(device >>> MINOR_BITS, device & ((1 << MINOR_BITS) - 1)) : 0,
                0,
                time(ATIME),
                time(MTIME),
                time(CTIME));
    }

    private Instant time(int offset) throws CorruptionException {
        return Instant.ofEpochSecond(
                Math.max(-LATEST, Math.min(LATEST, fields.i64(offset))), fields.u32(offset + Long.BYTES));
    }
}
