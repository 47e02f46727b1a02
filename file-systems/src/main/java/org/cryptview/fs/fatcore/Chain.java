package org.cryptview.fs.fatcore;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/** The clusters of one file or directory, as runs of consecutive ones, and how much of that the disk knows. */
public final class Chain {
    /** It bounds the memory for one file at 16 MiB. */
    static final int MOST_PIECES = 1 << 20;

    /** Of each piece: its first cluster, and how many clusters there are up to its end. */
    private long[] firsts = new long[1];

    private long[] ends = new long[1];
    private int pieces;

    /** How many of the clusters, from the first on, are allocated on disk. */
    private long committed;

    /** Whether the table links those. In exFAT it need not, if they are consecutive. */
    private boolean linked;

    /** Whether the disk still has the chain go on after those. */
    private boolean awaitsCut;

    public long count() {
        return pieces == 0 ? 0 : ends[pieces - 1];
    }

    int pieces() {
        return pieces;
    }

    long committed() {
        return committed;
    }

    boolean isLinked() {
        return linked;
    }

    boolean awaitsCut() {
        return awaitsCut;
    }

    long clusterAt(long index) {
        int piece = pieceAt(index);
        return firsts[piece] + index - startOf(piece);
    }

    /** The runs of the clusters from one index to another. */
    public List<Run> runs(long from, long to) {
        List<Run> runs = new ArrayList<>();
        for (long index = from; index < to; index += runs.get(runs.size() - 1).length()) {
            runs.add(new Run(clusterAt(index), Math.min(to, ends[pieceAt(index)]) - index));
        }
        return runs;
    }

    /** Where the bytes from a position on lie in the volume, as far as that is one piece. */
    Run locate(ClusterHeap heap, long position, long length) throws CorruptionException {
        long index = position / heap.clusterSize();
        long pieceEnd = ends[pieceAt(index)] * heap.clusterSize();
        return heap.within(
                heap.offsetOf(clusterAt(index)) + position % heap.clusterSize(), Math.min(length, pieceEnd - position));
    }

    /** Its first bytes. */
    public Storage on(ClusterHeap heap, long length) throws CorruptionException {
        List<Run> bytes = new ArrayList<>();
        for (long at = 0; at < length; at += bytes.get(bytes.size() - 1).length()) {
            bytes.add(locate(heap, at, length - at));
        }
        return Part.of("", bytes).on(heap.volume());
    }

    void append(Run clusters) {
        long before = count();
        if (pieces == 0 || firsts[pieces - 1] + before - startOf(pieces - 1) != clusters.start()) {
            if (pieces == firsts.length) {
                firsts = Arrays.copyOf(firsts, 2 * pieces);
                ends = Arrays.copyOf(ends, 2 * pieces);
            }
            firsts[pieces++] = clusters.start();
        }
        ends[pieces - 1] = before + clusters.length();
    }

    /** Keeps so many clusters, which are no more than it has. */
    void truncate(long count) {
        pieces = count == 0 ? 0 : pieceAt(count - 1) + 1;
        if (count > 0) {
            ends[pieces - 1] = count;
        }
        awaitsCut = count > 0 && (awaitsCut || count < committed);
        linked &= count > 0;
        committed = Math.min(committed, count);
    }

    /** The disk now has it as it is here. */
    void markCommitted(boolean linked) {
        this.committed = count();
        this.linked = linked;
        this.awaitsCut = false;
    }

    void checkNoClusterTwice() throws CorruptionException {
        List<Run> sorted = runs(0, count());
        sorted.sort(Comparator.comparingLong(Run::start));
        for (int i = 1; i < sorted.size(); i++) {
            if (sorted.get(i - 1).end() > sorted.get(i).start()) {
                throw new CorruptionException("a chain of clusters runs in a circle");
            }
        }
    }

    private int pieceAt(long index) {
        int found = Arrays.binarySearch(ends, 0, pieces, index);
        return found >= 0 ? found + 1 : -found - 1;
    }

    private long startOf(int piece) {
        return piece == 0 ? 0 : ends[piece - 1];
    }
}
