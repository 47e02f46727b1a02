package org.cryptview.fs.xfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.storage.Storage;

/**
 * XFS has no flag for a clean unmount: its log then ends with a record that says so. The log is a ring of blocks, each
 * stamped with the number of the lap in which it was written.
 */
final class XfsLog {
    private static final int BLOCK = 512;
    private static final int RECORD_MAGIC = 0xfeedbabe;
    private static final int UNMOUNT_FLAG = 0x20;

    /** A record's header takes one block for each so many bytes of its buffer. */
    private static final int BYTES_PER_HEADER = 32 * 1024;

    /** The largest record, with its header. */
    private static final int MOST_RECORD_BLOCKS = 520;

    private final Storage log;
    private final long blocks;

    private XfsLog(Storage log) {
        this.log = log;
        this.blocks = log.size() / BLOCK;
    }

    /** A log that is elsewhere, or outside the volume, is left to the driver to judge. */
    static boolean isUnclean(Storage volume, XfsSuperblock superblock) throws IOException {
        long start = superblock.logOffset();
        long length = superblock.logLength();
        return start > 0
                && length >= BLOCK
                && length <= volume.size() - start
                && !new XfsLog(volume.slice(start, length)).endsWithUnmount();
    }

    private boolean endsWithUnmount() throws IOException {
        if (lap(0) == 0) {
            return true;
        }
        long head = head();
        for (long at = head - 1; at >= head - MOST_RECORD_BLOCKS; at--) {
            ByteBuffer header = block(at);
            if (header.getInt(0) == RECORD_MAGIC) {
                int headerBlocks = Math.max(1, (header.getInt(320) + BYTES_PER_HEADER - 1) / BYTES_PER_HEADER);
                return header.getInt(40) == 1 && (block(at + headerBlocks).get(9) & UNMOUNT_FLAG) != 0;
            }
        }
        return false;
    }

    /** The first block that the latest lap has not reached. */
    private long head() throws IOException {
        int latest = lap(0);
        long reached = 0;
        long head = blocks;
        while (head - reached > 1) {
            long middle = (reached + head) / 2;
            if (lap(middle) == latest) {
                reached = middle;
            } else {
                head = middle;
            }
        }
        return head;
    }

    private int lap(long number) throws IOException {
        ByteBuffer block = block(number);
        return block.getInt(block.getInt(0) == RECORD_MAGIC ? Integer.BYTES : 0);
    }

    private ByteBuffer block(long number) throws IOException {
        return log.read(Math.floorMod(number, blocks) * BLOCK, BLOCK);
    }
}
