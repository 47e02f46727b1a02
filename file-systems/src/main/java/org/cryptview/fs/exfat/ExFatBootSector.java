package org.cryptview.fs.exfat;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.Superblocks;
import org.cryptview.fs.fatcore.AllocationTable;
import org.cryptview.fs.fatcore.ClusterHeap;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Storage;

/** The main boot sector, with the field names of Microsoft's specification, section 3.1. */
final class ExFatBootSector {
    private static final int VOLUME_LENGTH = 72;
    private static final int FAT_OFFSET = 80;
    private static final int FAT_LENGTH = 84;
    private static final int CLUSTER_HEAP_OFFSET = 88;
    private static final int CLUSTER_COUNT = 92;
    private static final int FIRST_CLUSTER_OF_ROOT = 96;
    private static final int MAJOR_REVISION = 105;
    private static final int VOLUME_FLAGS = 106;
    private static final int BYTES_PER_SECTOR_SHIFT = 108;
    private static final int SECTORS_PER_CLUSTER_SHIFT = 109;
    private static final int NUMBER_OF_FATS = 110;
    private static final int PERCENT_IN_USE = 112;

    private static final int ACTIVE_FAT = 1;
    private static final int VOLUME_DIRTY = 2;
    private static final int CLEAR_TO_ZERO = 8;

    /** The sector after these has their checksum. A copy of all twelve follows. */
    private static final int CHECKED_SECTORS = 11;

    private static final int BOOT_REGIONS = 24;
    private static final int LARGEST_CLUSTER_SHIFT = 25;

    private final ByteBuffer bytes;

    private ExFatBootSector(ByteBuffer bytes) {
        this.bytes = bytes;
    }

    /** Nothing in it has been checked. */
    static ExFatBootSector read(Storage volume) throws IOException {
        return new ExFatBootSector(Superblocks.read(volume, 0, ClusterHeap.SECTOR));
    }

    void check(Storage volume) throws IOException {
        int sectorShift = bytes.get(BYTES_PER_SECTOR_SHIFT);
        int clusterShift = sectorShift + Byte.toUnsignedInt(bytes.get(SECTORS_PER_CLUSTER_SHIFT));
        require(
                sectorShift >= 9 && sectorShift <= 12 && clusterShift <= LARGEST_CLUSTER_SHIFT,
                "its cluster size is not valid");
        if (bytes.get(MAJOR_REVISION) != 1) {
            throw new UnsupportedException("the file system is of version "
                    + Byte.toUnsignedInt(bytes.get(MAJOR_REVISION)) + " of exFAT, and only version 1 is known");
        }
        require(
                tables() >= 1 && tables() <= 2 && activeTable() < tables() && unsigned(FAT_OFFSET) >= BOOT_REGIONS,
                "it has no allocation table");
        require(
                clusters() > 0
                        && clusters() <= AllocationTable.mostClusters(Integer.SIZE)
                        && (clusters() + ClusterHeap.FIRST) * Integer.BYTES <= tableSize(),
                "its allocation table is too small for its clusters");
        require(
                tablesStart() + tables() * tableSize() <= heapOffset() && heapOffset() < volume.size(),
                "it has no room for data");
        require(
                sectors() > 0 && (heapOffset() + clusters() * clusterSize()) / sectorSize() <= sectors(),
                "its clusters go on past its end");
        checkChecksum(volume);
    }

    private void checkChecksum(Storage volume) throws IOException {
        ByteBuffer region = volume.read(0, (CHECKED_SECTORS + 1) * sectorSize()).order(LITTLE_ENDIAN);
        int sum = 0;
        for (int at = 0; at < CHECKED_SECTORS * sectorSize(); at++) {
            boolean changesInUse = at == VOLUME_FLAGS || at == VOLUME_FLAGS + 1 || at == PERCENT_IN_USE;
            sum = changesInUse ? sum : Integer.rotateRight(sum, 1) + Byte.toUnsignedInt(region.get(at));
        }
        require(sum == region.getInt(CHECKED_SECTORS * sectorSize()), "its boot sector does not match its checksum");
    }

    int sectorSize() {
        return 1 << (bytes.get(BYTES_PER_SECTOR_SHIFT) & 0xf);
    }

    long sectors() {
        return bytes.getLong(VOLUME_LENGTH);
    }

    int clusterSize() {
        return sectorSize() << bytes.get(SECTORS_PER_CLUSTER_SHIFT);
    }

    long clusters() {
        return unsigned(CLUSTER_COUNT);
    }

    long heapOffset() {
        return unsigned(CLUSTER_HEAP_OFFSET) * sectorSize();
    }

    long tablesStart() {
        return unsigned(FAT_OFFSET) * sectorSize();
    }

    long tableSize() {
        return unsigned(FAT_LENGTH) * sectorSize();
    }

    int tables() {
        return bytes.get(NUMBER_OF_FATS);
    }

    int activeTable() {
        return bytes.get(VOLUME_FLAGS) & ACTIVE_FAT;
    }

    long rootCluster() {
        return unsigned(FIRST_CLUSTER_OF_ROOT);
    }

    boolean isDirty() {
        return (bytes.get(VOLUME_FLAGS) & VOLUME_DIRTY) != 0;
    }

    void writeDirty(Storage volume, boolean dirty) throws IOException {
        bytes.put(VOLUME_FLAGS, (byte)
                ((bytes.get(VOLUME_FLAGS) & ~(VOLUME_DIRTY | CLEAR_TO_ZERO)) | (dirty ? VOLUME_DIRTY : 0)));
        volume.write(0, bytes.duplicate());
    }

    /** It is written with the dirty flag. */
    void setFreeClusters(long free) {
        bytes.put(PERCENT_IN_USE, (byte) (100 * (clusters() - free) / clusters()));
    }

    private long unsigned(int offset) {
        return Integer.toUnsignedLong(bytes.getInt(offset));
    }

    static void require(boolean sound, String finding) throws CorruptionException {
        if (!sound) {
            throw new CorruptionException(finding);
        }
    }
}
