package org.cryptview.fs.fatcore;

import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/**
 * Where the clusters lie. They are numbered from {@link #FIRST} on.
 *
 * @param offset of the first, in the volume
 */
public record ClusterHeap(Storage volume, long offset, int clusterSize, long clusters) {
    public static final long FIRST = 2;

    /** The unit that a disk writes whole or not at all. */
    public static final int SECTOR = 512;

    public boolean has(long cluster) {
        return cluster >= FIRST && cluster - FIRST < clusters;
    }

    public long offsetOf(long cluster) {
        return offset + (cluster - FIRST) * clusterSize;
    }

    /** For a length that is not negative. */
    public long clustersFor(long bytes) {
        return bytes == 0 ? 0 : (bytes - 1) / clusterSize + 1;
    }

    /** Refuses bytes that a volume which is cut short does not have. */
    Run within(long start, long length) throws CorruptionException {
        if (start + length > volume.size()) {
            throw new CorruptionException("it goes on past the end of its volume");
        }
        return new Run(start, length);
    }
}
