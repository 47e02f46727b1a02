package org.cryptview.fs.ext4.journal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.UUID;
import org.cryptview.fs.ext4.journal.JournalFormat.Checksums;
import org.cryptview.fs.tree.CorruptionException;

/** A journal's first block, the struct journal_superblock_s. It says where the log begins, and in which format. */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here wraps a whole array.
final class JournalSuperblock {
    private static final int VERSION_1 = 3;
    private static final int VERSION_2 = 4;
    private static final int SUPERBLOCK_LENGTH = 1024;

    private static final int BLOCK_SIZE = 12;
    private static final int LENGTH = 16;
    private static final int FIRST = 20;
    private static final int SEQUENCE = 24;
    private static final int START = 28;
    private static final int ERRNO = 32;
    private static final int COMPATIBLE = 36;
    private static final int INCOMPATIBLE = 40;
    private static final int READ_ONLY_COMPATIBLE = 44;
    private static final int UUID = 48;
    private static final int CHECKSUM_TYPE = 80;
    private static final int FAST_COMMIT_BLOCKS = 84;
    private static final int CHECKSUM = 252;

    /** The one compatible feature. */
    private static final int CHECKSUM_V1 = 0x1;

    private static final int REVOKE = 0x1;
    private static final int WIDE_BLOCK_NUMBERS = 0x2;
    private static final int ASYNC_COMMIT = 0x4;
    private static final int CHECKSUM_V2 = 0x8;
    private static final int CHECKSUM_V3 = 0x10;
    private static final int FAST_COMMIT = 0x20;
    private static final int KNOWN_FEATURES = 0x3f;

    private static final byte CRC32C_TYPE = 4;
    private static final int DEFAULT_FAST_COMMIT_BLOCKS = 256;
    private static final int SHORTEST_LOG_TO_WRITE = 512;

    private final ByteBuffer bytes;

    /** Reads it, and refuses one that is not sound. */
    JournalSuperblock(JournalFile file) throws IOException {
        this.bytes = ByteBuffer.wrap(file.read(0));
        require(
                bytes.getInt(0) == JournalFormat.MAGIC && (version() == VERSION_1 || version() == VERSION_2),
                "has no superblock");
        require(!checksums().coverEachBlock() || bytes.getInt(CHECKSUM) == checksum(), "does not match its checksum");
        require(
                (features(INCOMPATIBLE) & ~KNOWN_FEATURES) == 0 && features(READ_ONLY_COMPATIBLE) == 0,
                "has unknown features");
        require(
                Integer.bitCount(features(INCOMPATIBLE) & (CHECKSUM_V2 | CHECKSUM_V3))
                                + (features(COMPATIBLE) & CHECKSUM_V1)
                        <= 1,
                "has two kinds of checksum");
        require(
                bytes.getInt(BLOCK_SIZE) == file.blockSize()
                        && unsigned(LENGTH) <= file.length()
                        && first() > 0
                        && first() < end(hasFastCommitArea()),
                "has an impossible size");
        require(start() == 0 || (start() >= first() && start() < end(hasFastCommitArea())), "begins outside its log");
    }

    /** Refuses a journal that is not empty, or too old or too small for our transactions. */
    void checkWritable(boolean withFastCommitArea) throws CorruptionException {
        require(version() == VERSION_2, "has no superblock of version 2");
        require(end(withFastCommitArea) - first() >= SHORTEST_LOG_TO_WRITE, "has an impossible size");
        require(start() == 0, "holds changes, though the superblock says that it does not");
        require(!hasErrorRecorded(), "has an error recorded");
    }

    /** The first block of the log, which is a ring. */
    long first() {
        return unsigned(FIRST);
    }

    /** The block after the log's last. Fast commits have the end of the journal to themselves. */
    long end(boolean withFastCommitArea) {
        long area = unsigned(FAST_COMMIT_BLOCKS) == 0 ? DEFAULT_FAST_COMMIT_BLOCKS : unsigned(FAST_COMMIT_BLOCKS);
        return unsigned(LENGTH) - (withFastCommitArea ? area : 0);
    }

    /** Where a replay begins, or 0 if there is nothing to replay. */
    long start() {
        return unsigned(START);
    }

    /** The number of the transaction there. */
    int sequence() {
        return bytes.getInt(SEQUENCE);
    }

    /** Whether Linux has aborted the journal after an error. */
    boolean hasErrorRecorded() {
        return bytes.getInt(ERRNO) != 0;
    }

    boolean hasFastCommitArea() {
        return has(FAST_COMMIT);
    }

    /** Whether a commit block may reach the disk before the rest of its transaction. */
    boolean commitsAsynchronously() {
        return has(ASYNC_COMMIT);
    }

    JournalFormat format() {
        return new JournalFormat(
                bytes.capacity(),
                Arrays.copyOfRange(bytes.array(), UUID, UUID + JournalFormat.UUID_LENGTH),
                has(WIDE_BLOCK_NUMBERS),
                checksums());
    }

    /**
     * Like Linux at each mount, we choose an empty journal's features. Only with version 1 does a commit block vouch for the copies:
     * with the later ones, Linux takes an asynchronous commit that was cut short for damage.
     */
    void chooseFeatures(boolean wideBlockNumbers) {
        int kept = features(INCOMPATIBLE) & REVOKE;
        bytes.putInt(COMPATIBLE, CHECKSUM_V1)
                .putInt(INCOMPATIBLE, kept | (wideBlockNumbers ? WIDE_BLOCK_NUMBERS : 0) | ASYNC_COMMIT);
    }

    /** Those that Linux would leave, for a journal that is to be empty. */
    void chooseUsualFeatures(boolean checksums) {
        int kept = features(INCOMPATIBLE) & (REVOKE | WIDE_BLOCK_NUMBERS);
        bytes.putInt(COMPATIBLE, 0).putInt(INCOMPATIBLE, kept | (checksums ? CHECKSUM_V3 : 0));
    }

    /** The block that has a replay begin at a block, with a transaction. With the block 0, there is no replay. */
    byte[] startingAt(long start, int sequence) {
        bytes.putInt(SEQUENCE, sequence).putInt(START, (int) start).putInt(ERRNO, 0);
        if (checksums().coverEachBlock()) {
            bytes.put(CHECKSUM_TYPE, CRC32C_TYPE).putInt(CHECKSUM, checksum());
        }
        return bytes.array();
    }

    private Checksums checksums() {
        if (has(CHECKSUM_V3) || has(CHECKSUM_V2)) {
            return has(CHECKSUM_V3) ? Checksums.V3 : Checksums.V2;
        }
        return (features(COMPATIBLE) & CHECKSUM_V1) != 0 ? Checksums.V1 : Checksums.NONE;
    }

    private int checksum() {
        return JournalFormat.crc32c(ByteBuffer.wrap(Arrays.copyOf(bytes.array(), SUPERBLOCK_LENGTH))
                .putInt(CHECKSUM, 0)
                .array());
    }

    private int version() {
        return bytes.getInt(JournalFormat.BLOCK_TYPE);
    }

    private boolean has(int incompatibleFeature) {
        return (features(INCOMPATIBLE) & incompatibleFeature) != 0;
    }

    private int features(int word) {
        return version() == VERSION_2 ? bytes.getInt(word) : 0;
    }

    private long unsigned(int at) {
        return Integer.toUnsignedLong(bytes.getInt(at));
    }

    private static void require(boolean sound, String finding) throws CorruptionException {
        if (!sound) {
            throw new CorruptionException("its journal " + finding);
        }
    }
}
