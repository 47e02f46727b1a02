package org.cryptview.fs.fatcore;

import java.io.IOException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Run;

/** The file allocation table, which gives each cluster its successor in a chain. */
public final class AllocationTable {
    public static final long FREE = 0;

    /** Entries from the highest value down to this much less end a chain. The next lower marks a bad cluster. */
    private static final int END_MARKS = 7;

    private final ClusterHeap heap;
    private final PagedRegion region;
    private final int storedBits;
    private final long highest;

    /** An entry has 12, 16, 28 or 32 {@code bits}. One of 28 is stored in 32, and keeps its other four. */
    public AllocationTable(ClusterHeap heap, PagedRegion region, int bits) {
        this.heap = heap;
        this.region = region;
        this.storedBits = bits == 28 ? 32 : bits;
        this.highest = (1L << bits) - 1;
    }

    /** The most clusters that entries of so many bits can number. */
    public static long mostClusters(int bits) {
        return (1L << bits) - 1 - END_MARKS - 1 - ClusterHeap.FIRST;
    }

    public long get(long cluster) throws IOException {
        long bit = cluster * storedBits;
        return region.get(bit / Byte.SIZE, width()) >>> bit % Byte.SIZE & highest;
    }

    public void set(long cluster, long value) throws IOException {
        long bit = cluster * storedBits;
        long others = region.get(bit / Byte.SIZE, width()) & ~(highest << bit % Byte.SIZE);
        region.put(bit / Byte.SIZE, width(), others | value << bit % Byte.SIZE);
    }

    public void flush() throws IOException {
        region.flush();
    }

    void endChainAt(long cluster) throws IOException {
        set(cluster, highest);
    }

    boolean endsChain(long cluster) throws IOException {
        return get(cluster) >= highest - END_MARKS;
    }

    boolean isBad(long cluster) throws IOException {
        return get(cluster) == highest - END_MARKS - 1;
    }

    /** Whether its entry lies across two sectors, as some of 12 bits do. A crash could then leave half of a change to it. */
    boolean mayTear(long cluster) {
        return storedBits == 12 && (cluster * storedBits / Byte.SIZE + 1) % ClusterHeap.SECTOR == 0;
    }

    boolean mirror() throws IOException {
        return region.mirror();
    }

    /** The clusters that hold so many bytes. What the table links beyond those is not looked at. */
    public Chain chainOf(long first, long bytes, boolean contiguous) throws IOException {
        long count = heap.clustersFor(bytes);
        Chain chain = contiguous ? contiguous(first, count) : follow(first, count);
        if (chain.count() < count) {
            throw new CorruptionException("a file has fewer clusters than its size needs");
        }
        return chain;
    }

    /** Follows a chain to its end, or for so many clusters. Brent's checkpoints end a circle within three times its length. */
    public Chain follow(long first, long most) throws IOException {
        Chain chain = new Chain();
        long checkpoint = 0;
        for (long cluster = first; chain.count() < most; cluster = get(cluster)) {
            checkCluster(cluster);
            chain.append(new Run(cluster, 1));
            if (cluster == checkpoint || chain.pieces() > Chain.MOST_PIECES || endsChain(cluster)) {
                break;
            }
            checkpoint = Long.bitCount(chain.count()) == 1 ? cluster : checkpoint;
        }
        chain.checkNoClusterTwice();
        if (chain.pieces() > Chain.MOST_PIECES) {
            throw new UnsupportedException("a file lies in more than " + Chain.MOST_PIECES + " pieces");
        }
        chain.markCommitted(/* linked= */ chain.count() > 0);
        return chain;
    }

    private Chain contiguous(long first, long count) throws CorruptionException {
        Chain chain = new Chain();
        if (count > 0) {
            checkCluster(first);
            checkCluster(first + count - 1);
            chain.append(new Run(first, count));
        }
        chain.markCommitted(/* linked= */ false);
        return chain;
    }

    private void checkCluster(long cluster) throws CorruptionException {
        if (!heap.has(cluster)) {
            throw new CorruptionException("a chain of clusters leads to the number " + cluster);
        }
    }

    private int width() {
        return storedBits == 32 ? 4 : 2;
    }
}
