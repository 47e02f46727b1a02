package org.cryptview.fs.ext4.journal;

import java.io.IOException;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.ext4.journal.LogReader.Copy;
import org.cryptview.fs.ext4.journal.LogReader.Transaction;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/**
 * What a journal's committed transactions come to: the last copy of each block that has not been revoked. All of it is
 * checked before anything is written, and only its place is kept in memory.
 */
public final class JournalReplay {
    private final JournalFile file;
    private final JournalSuperblock superblock;
    private final JournalFormat format;
    private final NavigableMap<Long, Copy> copiesByTarget = new TreeMap<>();

    /** That of the first transaction that is not replayed. */
    private int sequence;

    private @Nullable CorruptionException damage;

    /**
     * Reads the log.
     *
     * @throws CorruptionException if its superblock is damaged
     * @throws UnsupportedException if it is beyond our limit
     */
    public JournalReplay(JournalFile file) throws IOException {
        this.file = file;
        this.superblock = new JournalSuperblock(file);
        this.format = superblock.format();
        this.sequence = superblock.sequence();
        if (superblock.start() != 0) {
            collectCopies(false);
            if (hasUnsoundCopy()) {
                collectCopies(true);
            }
        }
    }

    /** Why some of what was committed cannot be replayed. */
    public Optional<CorruptionException> damage() {
        return Optional.ofNullable(damage);
    }

    /** Whether Linux has aborted the journal after an error. Emptying it forgets that. */
    public boolean hasErrorRecorded() {
        return superblock.hasErrorRecorded();
    }

    public FastCommits fastCommits() throws IOException {
        return FastCommits.read(file, superblock, sequence);
    }

    /** The volume as it would be after the replay. What is written to this stays in memory. */
    public Storage inMemory() {
        BlockOverlay overlay = new BlockOverlay(file.volume(), file.blockSize());
        copiesByTarget.forEach((target, copy) -> overlay.replace(target, () -> contentOf(copy)));
        return overlay;
    }

    /** Writes the copies to their places, and syncs. The journal stays as it is, so after a crash this can begin again. */
    public void writeInPlace() throws IOException {
        BlockWriter writer = new BlockWriter(file.volume(), file.blockSize());
        for (Copy copy : copiesByTarget.values()) {
            writer.add(copy.tag().target(), contentOf(copy));
        }
        writer.sync();
    }

    /** The last step. It skips a number, which the blocks of an unfinished transaction may have. */
    public void emptyJournal() throws IOException {
        BlockWriter writer = new BlockWriter(file.volume(), file.blockSize());
        writer.add(file.physical(0), superblock.startingAt(0, sequence + 1));
        writer.sync();
    }

    /** With {@code checkingEach}, the copy before an unsound one stays. That reads them all, and is only for damage. */
    private void collectCopies(boolean checkingEach) throws IOException {
        LogReader log = new LogReader(file, superblock);
        copiesByTarget.clear();
        sequence = superblock.sequence();
        long lastCommitTime = 0;
        for (Optional<Transaction> next = log.next(); next.isPresent(); next = log.next()) {
            Transaction transaction = next.get();
            if (transaction.flaw().isPresent()) {
                // A journal that mke2fs has not cleared can hold another file system's transactions.
                boolean stale = Long.compareUnsigned(transaction.seconds(), lastCommitTime) < 0;
                boolean interrupted =
                        superblock.commitsAsynchronously() && log.next().isEmpty();
                if (!stale && !interrupted) {
                    noteDamage(transaction.flaw().get());
                }
                return;
            }
            apply(transaction, checkingEach);
            lastCommitTime = transaction.seconds();
            sequence++;
        }
    }

    private void apply(Transaction transaction, boolean checkingEach) throws IOException {
        for (Copy copy : transaction.copies()) {
            if (!checkingEach || flawOf(copy).isEmpty()) {
                copiesByTarget.put(copy.tag().target(), copy);
            }
        }
        for (long block : transaction.revokeBlocks()) {
            for (long target : format.revoked(file.read(block))) {
                copiesByTarget.remove(target);
            }
        }
        LogReader.checkLimit(copiesByTarget.size());
    }

    /** A damaged copy that a later one has replaced does no harm. */
    private boolean hasUnsoundCopy() throws IOException {
        for (Copy copy : copiesByTarget.values()) {
            Optional<String> flaw = flawOf(copy);
            if (flaw.isPresent()) {
                noteDamage("a copy of block " + Long.toUnsignedString(copy.tag().target()) + flaw.get());
                return true;
            }
        }
        return false;
    }

    private Optional<String> flawOf(Copy copy) throws IOException {
        if (!file.isOutside(copy.tag().target())) {
            return Optional.of(", which lies in the journal or outside the volume");
        }
        return !format.checksums().coverEachBlock() || format.matchesCopy(copy.tag(), file.read(copy.block()))
                ? Optional.empty()
                : Optional.of(" that does not match its checksum");
    }

    private byte[] contentOf(Copy copy) throws IOException {
        return JournalFormat.unescaped(copy.tag(), file.read(copy.block()));
    }

    private void noteDamage(String flaw) {
        if (damage == null) {
            damage = new CorruptionException("its journal has " + flaw);
        }
    }
}
