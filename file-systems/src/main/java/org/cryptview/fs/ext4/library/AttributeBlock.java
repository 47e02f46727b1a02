package org.cryptview.fs.ext4.library;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The entries in a block of extended attributes. Each has a hash of its name and value, which Linux never checks. From
 * version 6.2 on, it takes the name's bytes for unsigned in that. libext2fs 1.46.5 takes them for signed on x86, and
 * calls a difference damage. It does not check a hash that is zero.
 */
final class AttributeBlock {
    private static final int FIRST_ENTRY = 32;

    /* The struct ext2_ext_attr_entry, which begins with the length of its name. */
    private static final int HASH = 12;
    private static final int NAME = 16;

    private AttributeBlock() {}

    /** A copy without the hashes of the names that are not ASCII, if there are any. Its checksum is the old one. */
    static Optional<byte[]> withoutAmbiguousHashes(byte[] block) {
        ByteBuffer entries = ByteBuffer.wrap(block).order(LITTLE_ENDIAN);
        Optional<byte[]> copy = Optional.empty();
        for (int at = FIRST_ENTRY; at + NAME <= block.length && entries.getInt(at) != 0; ) {
            int end = Math.min(block.length, at + NAME + Byte.toUnsignedInt(block[at]));
            if (IntStream.range(at + NAME, end).anyMatch(index -> block[index] < 0)) {
                copy = Optional.of(copy.orElseGet(block::clone));
                ByteBuffer.wrap(copy.get()).putInt(at + HASH, 0);
            }
            at = (end + 3) & ~3;
        }
        return copy;
    }
}
