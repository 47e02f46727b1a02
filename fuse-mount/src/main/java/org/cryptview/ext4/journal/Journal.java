package org.cryptview.ext4.journal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.cryptview.ext4.library.ExtSuperblock;
import org.cryptview.ext4.mapping.Extent;
import org.cryptview.storage.Storage;

/**
 * The file system's own journal, in ordered mode. Transactions are appended to it, and their blocks are later
 * written in place without a sync. A checkpoint syncs those writes, and starts again at the journal's first block, so it never wraps.
 */
public final class Journal implements CommitLog {
    /** In bytes. It bounds the memory, and the time that a commit holds other changes up. */
    static final int LARGEST_TRANSACTION = 8 << 20;

    private final BlockWriter writer;
    private final JournalFormat format;
    private final byte[] zeros;
    private final NavigableMap<Long, Extent> extentsByFirst = new TreeMap<>();

    /** The blocks that a replay would write. */
    private final Set<Long> logged = new HashSet<>();

    private final SortedMap<Long, byte[]> unplaced = new TreeMap<>();
    private long head;
    private int sequence;

    /** Takes the extents of the journal's inode, which has no holes. Nothing is written yet. */
    public Journal(Storage volume, ExtSuperblock superblock, List<Extent> extents) throws IOException {
        int blockSize = superblock.blockSize();
        extents.forEach(extent -> extentsByFirst.put(extent.first(), extent));
        this.writer = new BlockWriter(volume, blockSize);
        this.zeros = new byte[blockSize];
        this.format = new JournalFormat(
                volume.read(placeOf(0) * blockSize, blockSize).array(),
                extents.get(extents.size() - 1).end(),
                superblock);
        this.sequence = format.unusedSequence();
    }

    @Override
    public void begin() throws IOException {
        checkpoint(format.first());
    }

    /** Operations that are under way add to it, so most of the journal is left for those. */
    @Override
    public int comfortableSize() {
        return (int) Math.min(format.length() / 4, LARGEST_TRANSACTION / zeros.length);
    }

    @Override
    public void commit(SortedMap<Long, byte[]> blocks, Set<Long> freedMetadata) throws IOException {
        List<byte[]> body = format.body(sequence, blocks);
        if (format.first() + body.size() >= format.length()) {
            throw new IOException("a transaction of " + body.size() + " blocks is too large for the journal");
        }
        if (head + body.size() >= Math.min(format.length(), 8L * comfortableSize()) && !logged.isEmpty()) {
            checkpoint(format.first());
            body = format.body(sequence, blocks);
        }
        for (byte[] block : body) {
            writer.add(placeOf(head++), block);
        }
        // Linux refuses a journal whose commit block is torn. Over zeros, all of it that changes is one sector.
        writer.add(placeOf(head), zeros);
        writer.sync();
        writer.add(placeOf(head++), format.commitBlock(sequence++, Instant.now()));
        writer.sync();
        unplaced.putAll(blocks);
        logged.addAll(blocks.keySet());
        // A replay must not write old metadata over a file's data. Emptying the journal does what revoke records would.
        if (freedMetadata.stream().anyMatch(logged::contains)) {
            checkpoint(format.first());
        }
    }

    @Override
    public void place() throws IOException {
        writer.writeInPlace(unplaced);
        unplaced.clear();
    }

    @Override
    public void end() throws IOException {
        checkpoint(0);
    }

    private void checkpoint(long start) throws IOException {
        if (!logged.isEmpty()) {
            place();
            writer.sync();
        }
        writer.add(placeOf(0), format.superblock(start, sequence));
        writer.sync();
        logged.clear();
        head = start;
    }

    private long placeOf(long block) {
        Extent extent = requireNonNull(extentsByFirst.floorEntry(block)).getValue();
        return extent.physical() + block - extent.first();
    }
}
