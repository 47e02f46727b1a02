package org.cryptview.disk;

import org.cryptview.storage.Storage;

/**
 * A partition, in bytes. On an image that is cut short, it may reach past the end.
 *
 * @param number as Linux counts: from 1, and logical partitions from 5
 */
public record Partition(int number, long start, long length) {
    /** The byte after its last. */
    public long end() {
        return start + length;
    }

    /** As much of it as the disk has. No access can leave it. */
    public Storage on(Storage disk) {
        long from = Math.min(start, disk.size());
        return disk.slice(from, Math.min(length, disk.size() - from));
    }
}
