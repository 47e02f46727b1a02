package org.cryptview.fs.xfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.cryptview.fs.Superblocks;
import org.cryptview.storage.Storage;

/** A struct xfs_sb. Nothing in it has been checked. */
final class XfsSuperblock {
    private static final int LENGTH = 512;
    private static final int BLOCK_SIZE = 4;
    private static final int DATA_BLOCKS = 8;
    private static final int LOG_START = 48;
    private static final int GROUP_BLOCKS = 84;
    private static final int LOG_BLOCKS = 96;
    private static final int GROUP_BLOCKS_LOG = 124;

    private final ByteBuffer bytes;

    private XfsSuperblock(ByteBuffer bytes) {
        this.bytes = bytes;
    }

    static XfsSuperblock read(Storage volume) throws IOException {
        return new XfsSuperblock(Superblocks.read(volume, 0, LENGTH).order(ByteOrder.BIG_ENDIAN));
    }

    long blockSize() {
        return Integer.toUnsignedLong(bytes.getInt(BLOCK_SIZE));
    }

    long blocks() {
        return bytes.getLong(DATA_BLOCKS);
    }

    /** In bytes; zero if the log is on another device. A block's address has its group's number in the upper bits. */
    long logOffset() {
        long address = bytes.getLong(LOG_START);
        int groupBits = bytes.get(GROUP_BLOCKS_LOG);
        return ((address >>> groupBits) * bytes.getInt(GROUP_BLOCKS) + (address & ((1L << groupBits) - 1)))
                * blockSize();
    }

    long logLength() {
        return bytes.getInt(LOG_BLOCKS) * blockSize();
    }
}
