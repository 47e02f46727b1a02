package org.cryptview.fs.ext4.journal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.cryptview.fs.ext4.mapping.Extent;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Storage;

/** The blocks of the journal's inode, by their numbers in it. */
public final class JournalFile {
    private final Storage volume;
    private final int blockSize;
    private final NavigableMap<Long, Extent> byFirst = new TreeMap<>();
    private final NavigableMap<Long, Extent> byPhysical = new TreeMap<>();

    /** Takes the inode's extents: at least one, and no hole. */
    public JournalFile(Storage volume, int blockSize, List<Extent> extents) {
        this.volume = volume;
        this.blockSize = blockSize;
        for (Extent extent : extents) {
            byFirst.put(extent.first(), extent);
            byPhysical.put(extent.physical(), extent);
        }
    }

    Storage volume() {
        return volume;
    }

    int blockSize() {
        return blockSize;
    }

    long length() {
        return byFirst.lastEntry().getValue().end();
    }

    /** The block of the volume in which one of the journal lies. */
    long physical(long block) {
        Extent extent = requireNonNull(byFirst.floorEntry(block)).getValue();
        return extent.physical() + block - extent.first();
    }

    /** Whether a block of the volume is there, and is none of the journal's. */
    boolean isOutside(long physical) {
        Map.Entry<Long, Extent> before = byPhysical.floorEntry(physical);
        return isInVolume(physical)
                && (before == null || before.getValue().blocks().end() <= physical);
    }

    byte[] read(long block) throws IOException {
        if (!isInVolume(physical(block))) {
            throw new CorruptionException("its journal lies outside the volume");
        }
        return volume.read(physical(block) * blockSize, blockSize).array();
    }

    private boolean isInVolume(long physical) {
        return physical >= 0 && physical < volume.size() / blockSize;
    }
}
