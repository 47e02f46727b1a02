package org.cryptview.fstools;

import java.util.List;
import org.cryptview.error.UnsupportedException;

/** What a folder needs of a file system that cannot hold every folder, or gives each file whole clusters with no holes. */
public interface FolderPlan {
    /** A size that holds the folder, with sectors of 512 bytes. */
    long size();

    /** What the mkfs must be told, for a file system of this size. */
    List<String> mkfsOptions(long size);

    /** Refuses an empty file system that is too small. */
    void checkFits(long freeClusters, int clusterSize) throws UnsupportedException;
}
