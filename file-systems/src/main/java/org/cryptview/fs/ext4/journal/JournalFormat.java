package org.cryptview.fs.ext4.journal;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;

/**
 * The blocks of a jbd2 log, as in Linux's Documentation/filesystems/ext4/journal.rst. We read every variant, and write only
 * that with checksums of version 1.
 */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here wraps a whole array.
final class JournalFormat {
    static final int MAGIC = 0xc03b_3998;
    static final int UUID_LENGTH = 16;

    /* The struct journal_header_s, with which all blocks but copies begin, and the types that it names. */
    static final int BLOCK_TYPE = 4;
    private static final int SEQUENCE = 8;
    private static final int HEADER = 12;
    static final int NOT_IN_LOG = 0;
    static final int DESCRIPTOR = 1;
    static final int COMMIT = 2;
    static final int REVOKE = 5;

    /* A descriptor's tag. Version 3 has 32 bits of flags, whose lower half is at the same offset. */
    private static final int TAG_CHECKSUM_V2 = 4;
    private static final int TAG_FLAGS = 6;
    private static final int TAG_BLOCK_HIGH = 8;
    private static final int TAG_CHECKSUM_V3 = 12;
    private static final int ESCAPED = 1;
    private static final int SAME_UUID = 2;
    private static final int LAST_TAG = 8;

    private static final int COMMIT_CHECKSUM_KIND = 12;
    private static final int COMMIT_CHECKSUM = 16;
    private static final int COMMIT_SECONDS = 48;
    private static final int COMMIT_NANOS = 56;
    private static final int COMMIT_LENGTH = 60;

    /** The type and the length of version 1's checksum: CRC-32, and four bytes. */
    private static final char CRC32_OF_FOUR_BYTES = 0x0104;

    private static final int REVOKE_LENGTH = 12;
    private static final int REVOKE_RECORDS = 16;

    /** Version 1 has one checksum for a whole transaction. Version 2 keeps only 16 bits of a copy's. */
    enum Checksums {
        NONE,
        V1,
        V2,
        V3;

        boolean coverEachBlock() {
            return this == V2 || this == V3;
        }
    }

    /**
     * What a descriptor says of one of the copies that follow it.
     *
     * @param target the block of the volume that it is a copy of
     * @param escaped whether that begins with the journal's magic number, which the copy has as zeros
     */
    record Tag(long target, boolean escaped, int sequence, int checksum) {}

    private final int blockSize;
    private final byte[] uuid;
    private final boolean wide;
    private final Checksums checksums;

    JournalFormat(int blockSize, byte[] uuid, boolean wideBlockNumbers, Checksums checksums) {
        this.blockSize = blockSize;
        this.uuid = uuid;
        this.wide = wideBlockNumbers;
        this.checksums = checksums;
    }

    Checksums checksums() {
        return checksums;
    }

    /** Descriptors, each followed by the blocks that it lists. */
    List<byte[]> body(int sequence, SortedMap<Long, byte[]> blocks) {
        int tagsPerDescriptor = (blockSize - HEADER - UUID_LENGTH - Integer.BYTES) / tagLength();
        List<byte[]> body = new ArrayList<>();
        for (Iterator<Map.Entry<Long, byte[]>> rest = blocks.entrySet().iterator(); rest.hasNext(); ) {
            ByteBuffer descriptor = header(DESCRIPTOR, sequence);
            body.add(descriptor.array());
            for (int tag = 0; tag < tagsPerDescriptor && rest.hasNext(); tag++) {
                Map.Entry<Long, byte[]> block = rest.next();
                boolean last = tag == tagsPerDescriptor - 1 || !rest.hasNext();
                body.add(addTag(descriptor, block, (tag > 0 ? SAME_UUID : 0) | (last ? LAST_TAG : 0)));
            }
        }
        return body;
    }

    /** All but its first sector is zeros. */
    byte[] commitBlock(int sequence, List<byte[]> body, Instant now) {
        TransactionChecksum checksum = new TransactionChecksum();
        body.forEach(checksum::add);
        return header(COMMIT, sequence)
                .putChar(COMMIT_CHECKSUM_KIND, CRC32_OF_FOUR_BYTES)
                .putInt(COMMIT_CHECKSUM, checksum.value())
                .putLong(COMMIT_SECONDS, now.getEpochSecond())
                .putInt(COMMIT_NANOS, now.getNano())
                .array();
    }

    /** The type of a block, if it belongs to the transaction with this number. */
    static int typeOf(byte[] block, int sequence) {
        ByteBuffer header = ByteBuffer.wrap(block);
        return header.getInt(0) == MAGIC && header.getInt(SEQUENCE) == sequence
                ? header.getInt(BLOCK_TYPE)
                : NOT_IN_LOG;
    }

    List<Tag> tags(byte[] descriptor) {
        ByteBuffer bytes = ByteBuffer.wrap(descriptor);
        List<Tag> tags = new ArrayList<>();
        int flags = 0;
        for (int at = HEADER;
                at + tagLength() <= endOfRecords() && (flags & LAST_TAG) == 0;
                at += tagLength() + ((flags & SAME_UUID) == 0 ? UUID_LENGTH : 0)) {
            flags = bytes.getChar(at + TAG_FLAGS);
            long high = wide ? (long) bytes.getInt(at + TAG_BLOCK_HIGH) << Integer.SIZE : 0;
            tags.add(new Tag(
                    high | Integer.toUnsignedLong(bytes.getInt(at)),
                    (flags & ESCAPED) != 0,
                    bytes.getInt(SEQUENCE),
                    checksums == Checksums.V3
                            ? bytes.getInt(at + TAG_CHECKSUM_V3)
                            : bytes.getChar(at + TAG_CHECKSUM_V2)));
        }
        return tags;
    }

    /** The block as it belongs in the volume. This changes the copy. */
    static byte[] unescaped(Tag tag, byte[] copy) {
        return tag.escaped() ? ByteBuffer.wrap(copy).putInt(MAGIC).array() : copy;
    }

    boolean recordsFit(byte[] revokeBlock) {
        return Integer.compareUnsigned(ByteBuffer.wrap(revokeBlock).getInt(REVOKE_LENGTH), endOfRecords()) <= 0;
    }

    /** The blocks of the volume whose copies, up to and with this transaction's, must not be replayed. */
    long[] revoked(byte[] revokeBlock) {
        ByteBuffer bytes = ByteBuffer.wrap(revokeBlock);
        int length = wide ? Long.BYTES : Integer.BYTES;
        return IntStream.iterate(REVOKE_RECORDS, at -> at + length <= bytes.getInt(REVOKE_LENGTH), at -> at + length)
                .mapToLong(at -> wide ? bytes.getLong(at) : Integer.toUnsignedLong(bytes.getInt(at)))
                .toArray();
    }

    static long commitTime(byte[] commitBlock) {
        return ByteBuffer.wrap(commitBlock).getLong(COMMIT_SECONDS);
    }

    /** For a descriptor or a revoke block. */
    boolean matchesTail(byte[] block) {
        return !checksums.coverEachBlock() || matches(block, endOfRecords(), blockSize);
    }

    boolean matchesCopy(Tag tag, byte[] copy) {
        int mask = checksums == Checksums.V3 ? -1 : Character.MAX_VALUE;
        return !checksums.coverEachBlock() || (checksumOfCopy(tag.sequence(), copy) & mask) == tag.checksum();
    }

    /**
     * Like Linux from 6.11 on, this accepts a commit block of which only the first sector has been written. A Linux that
     * does not know version 1 leaves that checksum's fields empty.
     *
     * @param transactionChecksum version 1's, of the descriptors and the copies
     */
    boolean matchesCommit(byte[] block, int transactionChecksum) {
        ByteBuffer commit = ByteBuffer.wrap(block);
        char kind = commit.getChar(COMMIT_CHECKSUM_KIND);
        int stored = commit.getInt(COMMIT_CHECKSUM);
        return switch (checksums) {
            case NONE -> true;
            case V1 -> kind == CRC32_OF_FOUR_BYTES ? stored == transactionChecksum : kind == 0 && stored == 0;
            case V2, V3 -> matches(block, COMMIT_CHECKSUM, blockSize) || matches(block, COMMIT_CHECKSUM, COMMIT_LENGTH);
        };
    }

    /** jbd2 leaves out the last inversion of CRC-32C. */
    static int crc32c(byte[]... parts) {
        CRC32C crc = new CRC32C();
        for (byte[] part : parts) {
            crc.update(part);
        }
        return ~(int) crc.getValue();
    }

    /** Takes the checksum's own field for zeros, and all that follows a length too. */
    private boolean matches(byte[] block, int checksumAt, int length) {
        byte[] covered = Arrays.copyOf(Arrays.copyOf(block, length), blockSize);
        return ByteBuffer.wrap(block).getInt(checksumAt)
                == crc32c(uuid, ByteBuffer.wrap(covered).putInt(checksumAt, 0).array());
    }

    /** Returns the block as the journal is to hold it. One that begins like the journal's own has that word cleared. */
    private byte[] addTag(ByteBuffer descriptor, Map.Entry<Long, byte[]> block, int placeFlags) {
        boolean escaped = ByteBuffer.wrap(block.getValue()).getInt() == MAGIC;
        byte[] content =
                escaped ? ByteBuffer.wrap(block.getValue().clone()).putInt(0).array() : block.getValue();
        descriptor.putInt(block.getKey().intValue()).putInt(placeFlags | (escaped ? ESCAPED : 0));
        if (wide) {
            descriptor.putInt((int) (block.getKey() >>> Integer.SIZE));
        }
        if ((placeFlags & SAME_UUID) == 0) {
            descriptor.put(uuid);
        }
        return content;
    }

    private int checksumOfCopy(int sequence, byte[] copy) {
        return crc32c(uuid, ByteBuffer.allocate(Integer.BYTES).putInt(sequence).array(), copy);
    }

    /** Version 2 has two bytes that it does not use. */
    private int tagLength() {
        return checksums == Checksums.V3 ? 16 : 8 + (wide ? 4 : 0) + (checksums == Checksums.V2 ? 2 : 0);
    }

    /** In a descriptor or a revoke block, whose checksum follows. */
    private int endOfRecords() {
        return blockSize - (checksums.coverEachBlock() ? Integer.BYTES : 0);
    }

    private ByteBuffer header(int type, int sequence) {
        return ByteBuffer.allocate(blockSize).putInt(MAGIC).putInt(type).putInt(sequence);
    }
}
