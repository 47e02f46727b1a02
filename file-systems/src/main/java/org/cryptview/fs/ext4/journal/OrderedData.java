package org.cryptview.fs.ext4.journal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.LongStream;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.Storage;

/**
 * The volume, as the data of files is written to it. It knows which of that data the next commit must see to:
 *
 * <ul>
 *   <li>What is not yet synced. A transaction must not count without it.
 *   <li>What has gone to a block of which the log has an older copy, which a replay would write over it.
 * </ul>
 */
final class OrderedData extends ForwardingStorage {
    /** Up to so many blocks take less time to copy into the log than a sync does. */
    private static final int MOST_COPIES = 16;

    private final int blockSize;

    /* Guarded by this. */
    private final NavigableSet<Long> logged = new TreeSet<>();
    private final Set<Long> outdated = new HashSet<>();

    /** The blocks that were written last, as a ring. */
    private final long[] latest = new long[MOST_COPIES];

    /* Blocks since the start. Those of a write count once it has returned, so that any later sync covers them. */
    private long written;
    private long synced;

    OrderedData(Storage volume, int blockSize) {
        super(volume);
        this.blockSize = blockSize;
    }

    @Override
    public void write(long position, ByteBuffer source) throws IOException {
        long end = (position + source.remaining() + blockSize - 1) / blockSize;
        try {
            super.write(position, source);
        } finally {
            noteWritten(position / blockSize, end);
        }
    }

    @Override
    public void sync() throws IOException {
        long covered;
        synchronized (this) {
            covered = written;
        }
        super.sync();
        synchronized (this) {
            synced = Math.max(synced, covered);
        }
    }

    /** The blocks of both kinds, as they are now. They are absent if there are too many, or one cannot be read. */
    Optional<SortedMap<Long, byte[]>> copies() {
        SortedMap<Long, byte[]> copies = new TreeMap<>();
        Set<Long> blocks;
        synchronized (this) {
            if (written - synced > MOST_COPIES || outdated.size() > MOST_COPIES) {
                return Optional.empty();
            }
            blocks = new HashSet<>(outdated);
            LongStream.range(synced, written).forEach(count -> blocks.add(latest[(int) (count % MOST_COPIES)]));
        }
        try {
            for (long block : blocks) {
                copies.put(block, read(block * blockSize, blockSize).array());
            }
            return Optional.of(copies);
        } catch (IOException badSector) {
            return Optional.empty();
        }
    }

    synchronized boolean isLogOutdated() {
        return !outdated.isEmpty();
    }

    synchronized boolean isLogEmpty() {
        return logged.isEmpty();
    }

    /** The log now has the newest content of these blocks, which include all that were outdated, and all is synced. */
    synchronized void noteCommitted(Set<Long> blocks) {
        logged.addAll(blocks);
        outdated.clear();
        synced = written;
    }

    synchronized void noteLogEmptied() {
        logged.clear();
        outdated.clear();
    }

    private synchronized void noteWritten(long first, long end) {
        outdated.addAll(logged.subSet(first, end));
        for (long block = Math.max(first, end - MOST_COPIES); block < end; block++) {
            latest[(int) ((written + block - first) % MOST_COPIES)] = block;
        }
        written += end - first;
    }
}
