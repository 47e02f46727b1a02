package org.cryptview.fs.ext4.journal;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * What the fast commits after a journal's last transaction do. They record operations, not blocks, and we do not replay them.
 * Each constant includes those before it.
 */
public enum FastCommits {
    NONE,
    /** They make files and links, give files blocks, or change inodes. */
    ADDING,
    /** They take names or blocks away too. */
    REMOVING;

    /* A record is a struct ext4_fc_tl and a value. These are the tags that matter here, and the highest. */
    private static final int RECORD_HEADER = 4;
    private static final int DELETE_RANGE = 2;
    private static final int UNLINK = 5;
    private static final int TAIL = 8;
    private static final int HEAD = 9;

    /** A fast commit counts if its tail names the transaction that has not been committed. Its checksum is not checked. */
    static FastCommits read(JournalFile file, JournalSuperblock superblock, int sequence) throws IOException {
        if (superblock.start() == 0 || !superblock.hasFastCommitArea()) {
            return NONE;
        }
        FastCommits committed = NONE;
        FastCommits seen = ADDING;
        for (long block = superblock.end(true) + 1; block < superblock.end(false); block++) {
            ByteBuffer records = ByteBuffer.wrap(file.read(block)).order(LITTLE_ENDIAN);
            while (records.remaining() >= RECORD_HEADER) {
                int tag = records.getChar();
                int length = records.getChar();
                if (tag == 0 || tag > HEAD || length > records.remaining() || isOtherTail(tag, records, sequence)) {
                    return committed;
                }
                seen = tag == DELETE_RANGE || tag == UNLINK ? REMOVING : seen;
                committed = tag == TAIL ? seen : committed;
                records.position(records.position() + length);
            }
        }
        return committed;
    }

    private static boolean isOtherTail(int tag, ByteBuffer value, int sequence) {
        return tag == TAIL && (value.remaining() < Integer.BYTES || value.getInt(value.position()) != sequence);
    }
}
