package org.cryptview.fs.fatcore;

import java.io.IOException;
import java.util.Optional;
import org.cryptview.storage.Run;

/** What FAT and exFAT each do in their own way, outside their directories. For one thread at a time. */
public interface FatVolume {
    ClusterHeap heap();

    AllocationTable table();

    DirectoryFormat directories();

    /** The bytes of a top directory that lies before the heap, and cannot grow. */
    Optional<Run> fixedRoot();

    /** Of any other top directory. */
    long rootCluster();

    long largestFile();

    /** Whether an entry states the size of a directory, and can say that a file's clusters are consecutive. */
    boolean describesAllocations();

    /** Why we do not write to it. */
    Optional<String> obstacleToWriting();

    /** What the disk says, by its table or its bitmap. */
    boolean isAllocated(long cluster) throws IOException;

    /** Beyond the links in the table, which the caller makes. */
    void markAllocated(Run clusters) throws IOException;

    void markFree(Run clusters) throws IOException;

    /** Writes what has changed in the table and the bitmap. */
    void flush() throws IOException;

    /** Whether it was not unmounted cleanly. */
    boolean isDirty() throws IOException;

    void markDirty() throws IOException;

    /** Stores a summary that is only a hint, and so is not kept up while the volume is dirty. */
    void storeFreeClusters(long count) throws IOException;

    void markClean() throws IOException;
}
