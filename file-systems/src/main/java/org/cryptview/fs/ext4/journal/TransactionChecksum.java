package org.cryptview.fs.ext4.journal;

import java.nio.ByteBuffer;
import java.util.zip.CRC32;

/** The checksum of version 1, over a transaction's descriptors and copies. Its CRC-32 takes the highest bit first, and Java's the lowest. */
final class TransactionChecksum {
    private final CRC32 mirrored = new CRC32();

    void add(byte[] block) {
        ByteBuffer bytes = ByteBuffer.wrap(block.clone());
        for (int at = 0; at < block.length; at += Long.BYTES) {
            bytes.putLong(at, Long.reverseBytes(Long.reverse(bytes.getLong(at))));
        }
        mirrored.update(bytes);
    }

    /** jbd2 leaves out the last inversion. */
    int value() {
        return Integer.reverse(~(int) mirrored.getValue());
    }
}
