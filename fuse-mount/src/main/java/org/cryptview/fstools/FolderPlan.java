package org.cryptview.fstools;

import java.time.Instant;
import java.util.List;
import java.util.OptionalLong;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FileType;
import org.cryptview.storage.Run;

/** What the first content of a file system needs of it. It is shown every file, and then asked. */
public interface FolderPlan {
    /**
     * A file of any type, below the top folder.
     *
     * @param origin what messages call it
     * @param size with its holes; for a symbolic link, that of its target
     * @param pieces the ranges of a regular file that are no holes
     * @param isHardLink whether an earlier file is the same. If its size is not known, it has none.
     * @param attributeBytes those of its extended attributes, generously
     */
    record Item(
            List<FileName> path,
            String origin,
            FileType type,
            OptionalLong size,
            List<Run> pieces,
            boolean isHardLink,
            int attributeBytes,
            Instant modified) {}

    /** Refuses one that the file system could not hold. */
    void add(Item file) throws UnsupportedException;

    /** What the user should know, once all have been added. */
    default List<String> warnings() {
        return List.of();
    }

    /** A size that holds them all, with sectors of up to {@link #largestSector}. */
    long size();

    int largestSector();

    /** What the mkfs must be told, for a file system of this size. */
    List<String> mkfsOptions(long size, int sectorSize);

    /** Refuses an empty file system that is too small. One that has holes cannot tell without the data. */
    default void checkFits(long freeClusters, int clusterSize) throws UnsupportedException {}
}
