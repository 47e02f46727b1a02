package org.cryptview.fs.ext4.journal;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.ext4.journal.JournalFormat.Tag;

/** Reads the transactions of a log in their order, and goes round its ring once at most. */
final class LogReader {
    /** It bounds the memory of a replay. The largest journal that mke2fs makes unasked has a quarter as many blocks. */
    static final int MOST_BLOCKS = 1 << 20;

    private final JournalFile file;
    private final JournalSuperblock superblock;
    private final JournalFormat format;
    private final long ringLength;
    private long passed;
    private int sequence;

    /** The copy of a block, and the block of the journal that holds it. */
    record Copy(Tag tag, long block) {}

    /**
     * One that has its commit block.
     *
     * @param revokeBlocks the blocks of the journal that hold its revoke records
     * @param seconds the time of the commit
     * @param flaw why it cannot be trusted
     */
    record Transaction(List<Copy> copies, List<Long> revokeBlocks, long seconds, Optional<String> flaw) {}

    /** The log must not be empty. */
    LogReader(JournalFile file, JournalSuperblock superblock) {
        this.file = file;
        this.superblock = superblock;
        this.format = superblock.format();
        this.ringLength = superblock.end(superblock.hasFastCommitArea()) - superblock.first();
        this.sequence = superblock.sequence();
    }

    /** The next one, or none at the end of the log. */
    Optional<Transaction> next() throws IOException {
        List<Copy> copies = new ArrayList<>();
        List<Long> revokeBlocks = new ArrayList<>();
        List<String> flaws = new ArrayList<>();
        TransactionChecksum checksum = new TransactionChecksum();
        while (passed < ringLength) {
            long position = advance();
            byte[] block = file.read(position);
            switch (JournalFormat.typeOf(block, sequence)) {
                case JournalFormat.DESCRIPTOR -> {
                    note(flaws, format.matchesTail(block), "a descriptor that does not match its checksum");
                    addTo(checksum, block);
                    for (Tag tag : format.tags(block)) {
                        copies.add(new Copy(tag, advance()));
                        note(flaws, check(copies.get(copies.size() - 1), checksum), "a copy that is not whole");
                    }
                }
                case JournalFormat.REVOKE -> {
                    note(flaws, format.matchesTail(block), "a revoke block that does not match its checksum");
                    note(flaws, format.recordsFit(block), "a revoke block with more records than fit");
                    revokeBlocks.add(position);
                }
                case JournalFormat.COMMIT -> {
                    note(
                            flaws,
                            format.matchesCommit(block, checksum.value()),
                            "a commit block that does not match its checksum");
                    sequence++;
                    return Optional.of(new Transaction(
                            copies,
                            revokeBlocks,
                            JournalFormat.commitTime(block),
                            flaws.stream().findFirst()));
                }
                default -> {
                    return Optional.empty();
                }
            }
            checkLimit(copies.size() + revokeBlocks.size());
        }
        return Optional.empty();
    }

    static void checkLimit(int blocks) throws UnsupportedException {
        if (blocks > MOST_BLOCKS) {
            throw new UnsupportedException("its journal holds changes to more than " + MOST_BLOCKS + " blocks");
        }
    }

    /** A copy is read now only where the commit block alone cannot tell that the transaction is whole. */
    private boolean check(Copy copy, TransactionChecksum checksum) throws IOException {
        if (format.checksums() != JournalFormat.Checksums.V1 && !superblock.commitsAsynchronously()) {
            return true;
        }
        byte[] content = file.read(copy.block());
        addTo(checksum, content);
        return format.matchesCopy(copy.tag(), content);
    }

    private void addTo(TransactionChecksum checksum, byte[] block) {
        if (format.checksums() == JournalFormat.Checksums.V1) {
            checksum.add(block);
        }
    }

    private long advance() {
        return superblock.first() + (superblock.start() - superblock.first() + passed++) % ringLength;
    }

    private static void note(List<String> flaws, boolean sound, String flaw) {
        if (!sound && flaws.isEmpty()) {
            flaws.add(flaw);
        }
    }
}
