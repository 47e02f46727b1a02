package org.cryptview.fs.ext4.journal;

import java.io.IOException;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;

/**
 * The file system's own journal, in ordered mode. Transactions are appended to it. A checkpoint writes
 * their blocks in place, without a sync. A flush syncs those writes, and starts again at the journal's first block, so the log never wraps.
 */
public final class Jbd2Journal implements CommitLog {
    /** In bytes. It bounds the memory, and the time that a commit holds other changes up. */
    static final int LARGEST_TRANSACTION = 8 << 20;

    private final BlockWriter writer;
    private final JournalFile file;
    private final JournalSuperblock superblock;
    private final JournalFormat format;
    private final byte[] zeros;

    /** The block after the last that transactions may have. */
    private final long end;

    /** The blocks that a replay would write. */
    private final Set<Long> logged = new HashSet<>();

    private final SortedMap<Long, byte[]> awaitingCheckpoint = new TreeMap<>();
    private long head;
    private int sequence;

    /** Refuses a journal that is not empty and sound. Nothing is written yet. */
    public Jbd2Journal(JournalFile file, ExtSuperblock fileSystem) throws IOException {
        this.file = file;
        this.writer = new BlockWriter(file.volume(), file.blockSize());
        this.zeros = new byte[file.blockSize()];
        this.superblock = new JournalSuperblock(file);
        boolean withFastCommitArea = fileSystem.has(Feature.FAST_COMMIT);
        superblock.checkWritable(withFastCommitArea);
        superblock.chooseFeatures(fileSystem.has(Feature.SIXTY_FOUR_BIT), fileSystem.has(Feature.METADATA_CSUM));
        this.format = superblock.format();
        this.end = superblock.end(withFastCommitArea);
        // No block in the journal has this number yet.
        this.sequence = superblock.sequence() + 1;
    }

    @Override
    public void begin() throws IOException {
        flush(superblock.first());
    }

    /** Operations that are under way add to it, so most of the journal is left for those. */
    @Override
    public int maxTransactionBlocks() {
        return (int) Math.min(end / 4, LARGEST_TRANSACTION / zeros.length);
    }

    @Override
    public void commit(SortedMap<Long, byte[]> blocks, Set<Long> freedMetadata) throws IOException {
        List<byte[]> body = format.body(sequence, blocks);
        if (superblock.first() + body.size() >= end) {
            throw new IOException("a transaction of " + body.size() + " blocks is too large for the journal");
        }
        if (head + body.size() >= Math.min(end, 8L * maxTransactionBlocks()) && !logged.isEmpty()) {
            flush(superblock.first());
            body = format.body(sequence, blocks);
        }
        for (byte[] block : body) {
            writer.add(file.physical(head++), block);
        }
        // Linux refuses a journal whose commit block is torn. Over zeros, all of it that changes is one sector.
        writer.add(file.physical(head), zeros);
        writer.sync();
        writer.add(file.physical(head++), format.commitBlock(sequence++, Instant.now()));
        writer.sync();
        awaitingCheckpoint.putAll(blocks);
        logged.addAll(blocks.keySet());
        // A replay must not write old metadata over a file's data. Emptying the journal does what revoke records would.
        if (freedMetadata.stream().anyMatch(logged::contains)) {
            flush(superblock.first());
        }
    }

    @Override
    public void checkpoint() throws IOException {
        writer.writeInPlace(awaitingCheckpoint);
        awaitingCheckpoint.clear();
    }

    @Override
    public void end() throws IOException {
        flush(0);
    }

    private void flush(long start) throws IOException {
        if (!logged.isEmpty()) {
            checkpoint();
            writer.sync();
        }
        writer.add(file.physical(0), superblock.startingAt(start, sequence));
        writer.sync();
        logged.clear();
        head = start;
    }
}
