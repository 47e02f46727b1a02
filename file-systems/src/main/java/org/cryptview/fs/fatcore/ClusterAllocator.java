package org.cryptview.fs.fatcore;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.storage.Run;

/**
 * Hands out the lowest free clusters. That keeps a sparse container small, and stays clear of a hidden volume for as long as
 * possible. A cluster that the disk has as a file's is handed out again only after a commit has freed it there.
 */
final class ClusterAllocator {
    /** A bit for each then takes 32 MiB. */
    static final long MOST_CLUSTERS = 1 << 28;

    private final FatVolume volume;
    private final int end;

    /** By the number of the cluster. */
    private final BitSet taken;

    /** The clusters in which the container keeps something of its own. */
    private final List<Run> reserved;

    private final List<Run> toFree = new ArrayList<>();
    private int lowestFree = (int) ClusterHeap.FIRST;
    private long free;
    private long freeAfterCommit;
    private long reservedButFree;

    ClusterAllocator(FatVolume volume) throws IOException {
        this.volume = volume;
        this.end = (int) (ClusterHeap.FIRST + volume.heap().clusters());
        this.taken = new BitSet();
        for (int cluster = lowestFree; cluster < end; cluster++) {
            if (volume.isAllocated(cluster)) {
                taken.set(cluster);
            }
        }
        long freeOnDisk = volume.heap().clusters() - taken.cardinality();
        this.reserved = reservedClusters(volume.heap());
        reserved.forEach(run -> taken.set((int) run.start(), (int) run.end()));
        free = volume.heap().clusters() - taken.cardinality();
        reservedButFree = freeOnDisk - free;
    }

    /** Those that can be had at once. */
    long available() {
        return free;
    }

    long availableAfterCommit() {
        return free + freeAfterCommit;
    }

    /** What the disk says after a commit. */
    long freeOnDisk() {
        return free + reservedButFree;
    }

    /** Adds one run of up to so many clusters to a chain. It goes on where the chain ends, if it can. */
    void extend(Chain chain, long wanted) throws RefusedException {
        int next = chain.count() == 0 ? end : (int) chain.clusterAt(chain.count() - 1) + 1;
        int first = next < end && !taken.get(next) ? next : lowestFree();
        int after = first;
        while (after < end && after - first < wanted && !taken.get(after)) {
            after++;
        }
        take(chain, first, after);
    }

    /** Adds one cluster to a directory. Its link will change when the directory grows, which a crash must not tear. */
    void extendDirectory(Chain chain) throws RefusedException {
        int cluster = lowestFree();
        while (cluster < end && volume.table().mayTear(cluster)) {
            cluster = taken.nextClearBit(cluster + 1);
        }
        take(chain, cluster, Math.min(end, cluster + 1));
    }

    /** Takes all but so many clusters from a chain. */
    void shorten(Chain chain, long count) {
        for (Run run : chain.runs(count, chain.committed())) {
            toFree.add(run);
            freeAfterCommit += run.length();
        }
        chain.runs(Math.max(count, chain.committed()), chain.count()).forEach(this::release);
        chain.truncate(count);
    }

    /** For the commit to free on disk. */
    List<Run> toFree() {
        return toFree;
    }

    /** Once it has. */
    void releaseFreed() {
        toFree.forEach(this::release);
        toFree.clear();
        freeAfterCommit = 0;
    }

    /** As {@link Capabilities.Trim#trim}, just after a commit. The range counts from the first cluster, as in Linux. */
    long trim(long position, long length, long leastLength) throws IOException {
        ClusterHeap heap = volume.heap();
        long first = ClusterHeap.FIRST + Long.divideUnsigned(position, heap.clusterSize());
        long last = Math.min(end, first + Long.divideUnsigned(length, heap.clusterSize()));
        if (first >= last) {
            throw new RefusedException(Refusal.EINVAL);
        }
        long trimmed = 0;
        for (int from = taken.nextClearBit((int) first); from < last; ) {
            int nextTaken = taken.nextSetBit(from);
            int to = (int) (nextTaken < 0 ? last : Math.min(last, nextTaken));
            long bytes = (long) (to - from) * heap.clusterSize();
            if (Long.compareUnsigned(bytes, leastLength) >= 0) {
                heap.volume().punchHole(heap.offsetOf(from), bytes);
                trimmed += bytes;
            }
            from = taken.nextClearBit(to);
        }
        return trimmed;
    }

    /** Refuses a chain from the disk whose clusters another file could be given. */
    void checkTaken(Chain chain) throws CorruptionException {
        for (Run run : chain.runs(0, chain.count())) {
            if (taken.get((int) run.start(), (int) run.end()).cardinality() < run.length()) {
                throw new CorruptionException("a file has a cluster that is marked as free");
            }
        }
    }

    /** Refuses to change a file that stands for the container's own data, as some on a BitLocker To Go stick do. */
    void checkNotReserved(Chain chain) throws RefusedException {
        for (Run own : reserved) {
            if (chain.runs(0, chain.count()).stream()
                    .anyMatch(run -> run.start() < own.end() && own.start() < run.end())) {
                throw new RefusedException(Refusal.EPERM);
            }
        }
    }

    private int lowestFree() {
        lowestFree = taken.nextClearBit(lowestFree);
        return lowestFree;
    }

    private void take(Chain chain, int first, int after) throws RefusedException {
        if (first >= after || chain.pieces() >= Chain.MOST_PIECES) {
            throw new RefusedException(Refusal.ENOSPC);
        }
        taken.set(first, after);
        free -= after - first;
        chain.append(new Run(first, after - first));
    }

    private void release(Run run) {
        taken.clear((int) run.start(), (int) run.end());
        free += run.length();
        lowestFree = Math.min(lowestFree, (int) run.start());
    }

    private static List<Run> reservedClusters(ClusterHeap heap) {
        List<Run> clusters = new ArrayList<>();
        for (Run bytes : heap.volume().reservedRanges()) {
            long first = Math.max(0, bytes.start() - heap.offset()) / heap.clusterSize();
            long after = Math.min(heap.clusters(), heap.clustersFor(Math.max(0, bytes.end() - heap.offset())));
            if (first < after) {
                clusters.add(new Run(ClusterHeap.FIRST + first, after - first));
            }
        }
        return clusters;
    }
}
