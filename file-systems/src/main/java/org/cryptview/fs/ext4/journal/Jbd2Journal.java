package org.cryptview.fs.ext4.journal;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.storage.Storage;

/**
 * The file system's own journal, in ordered mode. Transactions are appended to it. A checkpoint writes
 * their blocks in place, without a sync. A flush syncs those writes, and starts again at the journal's first block, so the log never wraps.
 *
 * <p>A commit is asynchronous, as jbd2 calls it: its checksum tells whether the whole transaction has reached the disk, so one sync is enough.
 * That cannot vouch for data outside the log. A little data is therefore copied into the transaction, and more is synced before it.
 */
public final class Jbd2Journal implements CommitLog {
    /** In bytes. It bounds the memory, and the time that a commit holds other changes up. */
    static final int LARGEST_TRANSACTION = 8 << 20;

    private final BlockWriter writer;
    private final JournalFile file;
    private final JournalSuperblock superblock;
    private final JournalFormat format;
    private final OrderedData data;
    private final boolean hasChecksums;

    /** The block after the last that transactions may have. */
    private final long end;

    private final SortedMap<Long, byte[]> awaitingCheckpoint = new TreeMap<>();
    private long head;
    private int sequence;

    /** Refuses a journal that is not empty and sound. Nothing is written yet. */
    public Jbd2Journal(JournalFile file, ExtSuperblock fileSystem) throws IOException {
        this.file = file;
        this.writer = new BlockWriter(file.volume(), file.blockSize());
        this.data = new OrderedData(file.volume(), file.blockSize());
        this.hasChecksums = fileSystem.has(Feature.METADATA_CSUM);
        this.superblock = new JournalSuperblock(file);
        boolean withFastCommitArea = fileSystem.has(Feature.FAST_COMMIT);
        superblock.checkWritable(withFastCommitArea);
        superblock.chooseFeatures(fileSystem.has(Feature.SIXTY_FOUR_BIT));
        this.format = superblock.format();
        this.end = superblock.end(withFastCommitArea);
        // No block in the journal has this number yet.
        this.sequence = superblock.sequence() + 1;
    }

    @Override
    public void begin() throws IOException {
        flush(superblock.first());
    }

    @Override
    public Storage volumeForData() {
        return data;
    }

    @Override
    public boolean wouldUndoData() {
        return data.isLogOutdated();
    }

    /** Operations that are under way add to it, so most of the journal is left for those. */
    @Override
    public int maxTransactionBlocks() {
        return (int) Math.min(end / 4, LARGEST_TRANSACTION / file.blockSize());
    }

    @Override
    public void commit(SortedMap<Long, byte[]> blocks, Set<Long> freedMetadata) throws IOException {
        Optional<SortedMap<Long, byte[]>> copies = data.copies();
        SortedMap<Long, byte[]> all = copies.orElseGet(TreeMap::new);
        all.putAll(blocks);
        List<byte[]> body = format.body(sequence, all);
        if (superblock.first() + body.size() >= end) {
            throw new IOException("a transaction of " + body.size() + " blocks is too large for the journal");
        }
        boolean isFull = head + body.size() >= Math.min(end, 8L * maxTransactionBlocks()) && !data.isLogEmpty();
        // Emptying the journal does what revoke records would.
        if (isFull || (copies.isEmpty() && data.isLogOutdated())) {
            flush(superblock.first());
        } else if (copies.isEmpty()) {
            writer.sync();
        }
        for (byte[] block : body) {
            writer.add(file.physical(head++), block);
        }
        writer.add(file.physical(head++), format.commitBlock(sequence++, body, Instant.now()));
        writer.sync();
        data.noteCommitted(all.keySet());
        awaitingCheckpoint.putAll(blocks);
        awaitingCheckpoint.keySet().removeAll(freedMetadata);
    }

    @Override
    public void checkpoint() throws IOException {
        writer.writeInPlace(awaitingCheckpoint);
        awaitingCheckpoint.clear();
    }

    @Override
    public void end() throws IOException {
        superblock.chooseUsualFeatures(hasChecksums);
        flush(0);
    }

    private void flush(long start) throws IOException {
        if (!data.isLogEmpty()) {
            checkpoint();
            writer.sync();
        }
        writer.add(file.physical(0), superblock.startingAt(start, sequence));
        writer.sync();
        data.noteLogEmptied();
        head = start;
    }
}
