package org.cryptview.fs.xfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.UUID;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.FileSystemTags;
import org.cryptview.fs.Superblocks;
import org.cryptview.fs.reading.FeatureFlags;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.SpaceUsage;
import org.cryptview.storage.Storage;

/** A struct xfs_sb. Until {@link #check}, nothing in it can be trusted. */
final class XfsSuperblock {
    private static final int LENGTH = 512;
    private static final int BLOCK_SIZE = 4;
    private static final int DATA_BLOCKS = 8;
    private static final int REAL_TIME_BLOCKS = 16;
    private static final int UUID = 32;
    private static final int LOG_START = 48;
    private static final int ROOT_INODE = 56;
    private static final int GROUP_BLOCKS = 84;
    private static final int GROUPS = 88;
    private static final int LOG_BLOCKS = 96;
    private static final int VERSION = 100;
    private static final int SECTOR_SIZE = 102;
    private static final int INODE_SIZE = 104;
    private static final int LABEL = 108;
    private static final int INODES_PER_BLOCK_LOG = 123;
    private static final int GROUP_BLOCKS_LOG = 124;
    private static final int IN_PROGRESS = 126;
    private static final int INODES = 128;
    private static final int FREE_INODES = 136;
    private static final int FREE_BLOCKS = 144;
    private static final int DIRECTORY_BLOCKS_LOG = 192;
    private static final int FEATURES2 = 200;
    private static final int MISPLACED_FEATURES2 = 204;
    private static final int INCOMPAT = 216;
    private static final int CRC = 224;
    private static final int METADATA_UUID = 248;

    static final int UUID_LENGTH = 16;
    private static final int LONGEST_LABEL = 12;
    private static final int LARGEST_BLOCK = 65_536;

    /* Bits beside the version's number, and of the second features. */
    private static final int VERSION_NUMBER = 0xf;
    private static final int DIRECTORIES_OF_VERSION_2 = 0x2000;
    private static final int FILE_TYPES_IN_VERSION_4 = 0x200;
    private static final int ASCII_CI_BIT = 14;

    /** lazy-count, attr2, projid32bit, crc and ftype. */
    private static final int KNOWN_FEATURES2 = 0x38a;

    /* The incompatible features of version 5. */
    private static final int FILE_TYPES = 0x1;
    private static final int HAS_METADATA_UUID = 0x4;

    /** Those two; sparse, bigtime and nrext64; and exchange, parent and metadir, which change nothing for a reader. */
    private static final int KNOWN_FEATURES = 0x1ef;

    private static final Map<Integer, String> OTHER_FEATURES = Map.of(
            4,
            "the mark needsrepair, which xfs_repair clears",
            9,
            "the feature zoned",
            10,
            "the feature zone_gaps",
            11,
            "the feature rtcsum");

    private final ByteBuffer bytes;

    private XfsSuperblock(ByteBuffer bytes) {
        this.bytes = bytes;
    }

    static XfsSuperblock read(Storage volume) throws IOException {
        return new XfsSuperblock(Superblocks.read(volume, 0, LENGTH).order(ByteOrder.BIG_ENDIAN));
    }

    void check(Storage volume) throws IOException {
        int version = bytes.getChar(VERSION);
        if (!hasChecksums() && ((version & VERSION_NUMBER) != 4 || (version & DIRECTORIES_OF_VERSION_2) == 0)) {
            throw new UnsupportedException("cryptview reads the versions 4 and 5 of XFS, and this is version "
                    + (version & VERSION_NUMBER) + ((version & VERSION_NUMBER) == 4 ? " with IRIX's directories" : ""));
        }
        if (hasChecksums()) {
            int sector = bytes.getChar(SECTOR_SIZE);
            require(isPowerOfTwo(sector, LENGTH, LARGEST_BLOCK), "has an impossible sector size");
            require(XfsVolume.matchesChecksum(Superblocks.read(volume, 0, sector), CRC), "does not match its checksum");
        }
        FeatureFlags.check(version, ~(1L << ASCII_CI_BIT), Map.of(ASCII_CI_BIT, "the feature ascii-ci"));
        FeatureFlags.check(
                Integer.toUnsignedLong(hasChecksums() ? incompatible() : features2()),
                hasChecksums() ? KNOWN_FEATURES : KNOWN_FEATURES2,
                hasChecksums() ? OTHER_FEATURES : Map.of());
        require(bytes.get(IN_PROGRESS) == 0, "says that mkfs has not finished");
        checkGeometry();
    }

    private void checkGeometry() throws CorruptionException {
        require(isPowerOfTwo(blockSize(), LENGTH, LARGEST_BLOCK), "has an impossible block size");
        require(
                isPowerOfTwo(inodeSize(), 256, 2048)
                        && inodeBits() < Short.SIZE
                        && (long) inodeSize() << inodeBits() == blockSize(),
                "has an impossible inode size");
        require(
                Byte.toUnsignedInt(bytes.get(DIRECTORY_BLOCKS_LOG)) < Byte.SIZE
                        && directoryBlockSize() <= LARGEST_BLOCK,
                "has an impossible size for the blocks of directories");
        long groups = Integer.toUnsignedLong(bytes.getInt(GROUPS));
        require(
                groupBlocks() > 1 && groupBits() == Long.SIZE - Long.numberOfLeadingZeros(groupBlocks() - 1),
                "has an impossible size for groups");
        require(
                blocks() > 0
                        && blocks() <= Long.MAX_VALUE / blockSize()
                        && (blocks() - 1) / groupBlocks() + 1 == groups,
                "has counts of blocks and groups that disagree");
    }

    /** Version 5 has them, and a header in each block that says where it belongs. */
    boolean hasChecksums() {
        return (bytes.getChar(VERSION) & VERSION_NUMBER) == 5;
    }

    /** Whether a directory tells the type of each file. */
    boolean hasFileTypes() {
        return hasChecksums() ? (incompatible() & FILE_TYPES) != 0 : (features2() & FILE_TYPES_IN_VERSION_4) != 0;
    }

    boolean hasExternalLog() {
        return bytes.getLong(LOG_START) == 0;
    }

    boolean hasRealTimeDevice() {
        return bytes.getLong(REAL_TIME_BLOCKS) != 0;
    }

    FileSystemTags tags() {
        return FileSystemTags.in(bytes, UUID, LABEL, LONGEST_LABEL);
    }

    /** The one in the headers of version 5. */
    ByteBuffer metadataUuid() {
        return bytes.slice((incompatible() & HAS_METADATA_UUID) != 0 ? METADATA_UUID : UUID, UUID_LENGTH);
    }

    long rootInode() {
        return bytes.getLong(ROOT_INODE);
    }

    int inodeSize() {
        return bytes.getChar(INODE_SIZE);
    }

    /** So many of the lowest bits of an inode's number are its place in its block. The rest is that block's address. */
    int inodeBits() {
        return Byte.toUnsignedInt(bytes.get(INODES_PER_BLOCK_LOG));
    }

    long groupBlocks() {
        return bytes.getInt(GROUP_BLOCKS);
    }

    /** So many of the lowest bits of a block's address are its place in its group. The rest is that group's number. */
    int groupBits() {
        return bytes.get(GROUP_BLOCKS_LOG);
    }

    int directoryBlockSize() {
        return (int) blockSize() << bytes.get(DIRECTORY_BLOCKS_LOG);
    }

    /** XFS makes inodes as it needs them, so its free blocks count for those too. */
    SpaceUsage usage() {
        long total = Math.max(0, blocks() - (hasExternalLog() ? 0 : logLength() / blockSize()));
        long free = Math.max(0, Math.min(total, bytes.getLong(FREE_BLOCKS)));
        return new SpaceUsage(
                total,
                free,
                free,
                bytes.getLong(INODES) + (free << inodeBits()),
                bytes.getLong(FREE_INODES) + (free << inodeBits()));
    }

    long blockSize() {
        return Integer.toUnsignedLong(bytes.getInt(BLOCK_SIZE));
    }

    long blocks() {
        return bytes.getLong(DATA_BLOCKS);
    }

    /** In bytes; zero if the log is on another device. */
    long logOffset() {
        long address = bytes.getLong(LOG_START);
        return ((address >>> groupBits()) * groupBlocks() + (address & ((1L << groupBits()) - 1))) * blockSize();
    }

    long logLength() {
        return bytes.getInt(LOG_BLOCKS) * blockSize();
    }

    private int incompatible() {
        return bytes.getInt(INCOMPAT);
    }

    /** Some kernels have written them four bytes further on. */
    private int features2() {
        return bytes.getInt(FEATURES2) | bytes.getInt(MISPLACED_FEATURES2);
    }

    private static boolean isPowerOfTwo(long number, int least, int most) {
        return Long.bitCount(number) == 1 && number >= least && number <= most;
    }

    private static void require(boolean sound, String finding) throws CorruptionException {
        if (!sound) {
            throw new CorruptionException("its superblock " + finding);
        }
    }
}
