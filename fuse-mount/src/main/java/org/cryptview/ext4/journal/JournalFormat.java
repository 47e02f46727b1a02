package org.cryptview.ext4.journal;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.zip.CRC32C;
import org.cryptview.ext4.api.CorruptionException;
import org.cryptview.ext4.library.ExtSuperblock;
import org.cryptview.ext4.library.Feature;

/**
 * The blocks of a jbd2 journal, as in Linux's Documentation/filesystems/ext4/journal.rst. Like Linux at each mount, we
 * choose an empty journal's features to suit the file system: 64-bit block numbers, and version 3 of the checksums.
 */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here wraps a whole array.
final class JournalFormat {
    private static final int MAGIC = 0xc03b_3998;
    private static final int DESCRIPTOR = 1;
    private static final int COMMIT = 2;
    private static final int SUPERBLOCK_V2 = 4;
    private static final int HEADER = 12;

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
    private static final int UUID_LENGTH = 16;
    private static final int CHECKSUM_TYPE = 80;
    private static final int CHECKSUM = 252;

    private static final int REVOKE = 0x1;
    private static final int WIDE_BLOCK_NUMBERS = 0x2;
    private static final int CHECKSUM_V2 = 0x8;
    private static final int CHECKSUM_V3 = 0x10;
    private static final int KNOWN_FEATURES = 0x3f;
    private static final byte CRC32C_TYPE = 4;

    private static final int ESCAPED = 1;
    private static final int SAME_UUID = 2;
    private static final int LAST_TAG = 8;

    private final ByteBuffer superblock;
    private final byte[] uuid = new byte[UUID_LENGTH];
    private final int blockSize;
    private final boolean wide;
    private final boolean checksums;

    /** Takes the first block of a journal that has so many, and refuses one that is not empty and sound. */
    JournalFormat(byte[] firstBlock, long blocks, ExtSuperblock fileSystem) throws CorruptionException {
        this.superblock = ByteBuffer.wrap(firstBlock);
        this.blockSize = firstBlock.length;
        this.wide = fileSystem.has(Feature.SIXTY_FOUR_BIT);
        this.checksums = fileSystem.has(Feature.METADATA_CSUM);
        superblock.get(UUID, uuid);
        int features = superblock.getInt(INCOMPATIBLE);
        require(
                superblock.getInt(0) == MAGIC && superblock.getInt(4) == SUPERBLOCK_V2,
                "has no superblock of version 2");
        require(
                (features & (CHECKSUM_V2 | CHECKSUM_V3)) == 0 || superblock.getInt(CHECKSUM) == superblockChecksum(),
                "does not match its checksum");
        require(
                (features & ~KNOWN_FEATURES) == 0 && superblock.getInt(READ_ONLY_COMPATIBLE) == 0,
                "has unknown features");
        require(
                superblock.getInt(BLOCK_SIZE) == blockSize
                        && length() <= blocks
                        && first() > 0
                        && length() - first() >= 512,
                "has an impossible size");
        require(superblock.getInt(START) == 0, "holds changes, though the superblock says that it does not");
        require(superblock.getInt(ERRNO) == 0, "has an error recorded");
    }

    /** The first block that transactions can have. */
    long first() {
        return Integer.toUnsignedLong(superblock.getInt(FIRST));
    }

    long length() {
        return Integer.toUnsignedLong(superblock.getInt(LENGTH));
    }

    /** A number that no block in the journal has yet. */
    int unusedSequence() {
        return superblock.getInt(SEQUENCE) + 1;
    }

    /** The superblock that has a replay begin at a block, with a transaction. With the block 0, there is no replay. */
    byte[] superblock(long start, int sequence) {
        int features = (superblock.getInt(INCOMPATIBLE) & REVOKE)
                | (wide ? WIDE_BLOCK_NUMBERS : 0)
                | (checksums ? CHECKSUM_V3 : 0);
        superblock
                .putInt(SEQUENCE, sequence)
                .putInt(START, (int) start)
                .putInt(COMPATIBLE, 0)
                .putInt(INCOMPATIBLE, features);
        if (checksums) {
            superblock.put(CHECKSUM_TYPE, CRC32C_TYPE).putInt(CHECKSUM, superblockChecksum());
        }
        return superblock.array();
    }

    /** Descriptors, each followed by the blocks that it lists. */
    List<byte[]> body(int sequence, SortedMap<Long, byte[]> blocks) {
        int tagsPerDescriptor = (blockSize - HEADER - UUID_LENGTH - Integer.BYTES) / (checksums ? 16 : wide ? 12 : 8);
        List<byte[]> body = new ArrayList<>();
        for (Iterator<Map.Entry<Long, byte[]>> rest = blocks.entrySet().iterator(); rest.hasNext(); ) {
            ByteBuffer descriptor = header(DESCRIPTOR, sequence);
            body.add(descriptor.array());
            for (int tag = 0; tag < tagsPerDescriptor && rest.hasNext(); tag++) {
                Map.Entry<Long, byte[]> block = rest.next();
                boolean last = tag == tagsPerDescriptor - 1 || !rest.hasNext();
                body.add(addTag(descriptor, sequence, block, (tag > 0 ? SAME_UUID : 0) | (last ? LAST_TAG : 0)));
            }
            if (checksums) {
                descriptor.putInt(blockSize - Integer.BYTES, checksum(uuid, descriptor.array()));
            }
        }
        return body;
    }

    /** All but its first sector is zeros. */
    byte[] commitBlock(int sequence, Instant now) {
        ByteBuffer commit =
                header(COMMIT, sequence).putLong(48, now.getEpochSecond()).putInt(56, now.getNano());
        return checksums ? commit.putInt(16, checksum(uuid, commit.array())).array() : commit.array();
    }

    /** Returns the block as the journal is to hold it. One that begins like the journal's own has that word cleared. */
    private byte[] addTag(ByteBuffer descriptor, int sequence, Map.Entry<Long, byte[]> block, int placeFlags) {
        boolean escaped = ByteBuffer.wrap(block.getValue()).getInt() == MAGIC;
        byte[] content =
                escaped ? ByteBuffer.wrap(block.getValue().clone()).putInt(0).array() : block.getValue();
        // Without checksums, the flags are the lower half of that word.
        descriptor.putInt(block.getKey().intValue()).putInt(placeFlags | (escaped ? ESCAPED : 0));
        if (wide || checksums) {
            descriptor.putInt((int) (block.getKey() >>> Integer.SIZE));
        }
        if (checksums) {
            descriptor.putInt(checksum(
                    uuid, ByteBuffer.allocate(Integer.BYTES).putInt(sequence).array(), content));
        }
        if ((placeFlags & SAME_UUID) == 0) {
            descriptor.put(uuid);
        }
        return content;
    }

    private ByteBuffer header(int type, int sequence) {
        return ByteBuffer.allocate(blockSize).putInt(MAGIC).putInt(type).putInt(sequence);
    }

    private int superblockChecksum() {
        return checksum(ByteBuffer.wrap(Arrays.copyOf(superblock.array(), SUPERBLOCK_LENGTH))
                .putInt(CHECKSUM, 0)
                .array());
    }

    /** jbd2 leaves out the last inversion of CRC-32C. */
    private static int checksum(byte[]... parts) {
        CRC32C crc = new CRC32C();
        for (byte[] part : parts) {
            crc.update(part);
        }
        return ~(int) crc.getValue();
    }

    private static void require(boolean sound, String finding) throws CorruptionException {
        if (!sound) {
            throw new CorruptionException("its journal " + finding);
        }
    }
}
