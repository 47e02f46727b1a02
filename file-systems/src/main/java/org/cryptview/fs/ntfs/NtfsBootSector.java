package org.cryptview.fs.ntfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.fs.Superblocks;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Storage;

/** The boot sector. Until {@link #check}, nothing in it has been checked. */
final class NtfsBootSector {
    private static final int BYTES_PER_SECTOR = 11;
    private static final int SECTORS_PER_CLUSTER = 13;
    private static final int TOTAL_SECTORS = 40;
    private static final int MFT_CLUSTER = 48;
    private static final int CLUSTERS_PER_RECORD = 64;

    private static final int LARGEST_CLUSTER = 2 << 20;
    private static final int LARGEST_RECORD = 4096;

    private final ByteBuffer bytes;

    private NtfsBootSector(ByteBuffer bytes) {
        this.bytes = bytes;
    }

    static NtfsBootSector read(Storage volume) throws IOException {
        return new NtfsBootSector(Superblocks.read(volume, 0, 512));
    }

    void check() throws CorruptionException {
        DiskFields boot = new DiskFields(bytes, "its boot sector");
        boot.require(
                isPowerOfTwo(sectorSize(), 256, 4096) && isPowerOfTwo(clusterSize(), sectorSize(), LARGEST_CLUSTER),
                "has an impossible cluster size");
        boot.require(isPowerOfTwo(recordSize(), 1024, LARGEST_RECORD), "has an impossible size for records");
        boot.require(
                sectors() > 0 && sectors() <= Long.MAX_VALUE / 2 / sectorSize(), "has an impossible count of sectors");
        boot.require(mftCluster() > 0 && mftCluster() < clusters(), "puts the MFT outside the file system");
    }

    int sectorSize() {
        return bytes.getChar(BYTES_PER_SECTOR);
    }

    long sectors() {
        return bytes.getLong(TOTAL_SECTORS);
    }

    /** Beyond 128 sectors, the field is minus an exponent. */
    int clusterSize() {
        int stored = bytes.get(SECTORS_PER_CLUSTER);
        return stored > 0 || stored == Byte.MIN_VALUE
                ? sectorSize() * Math.abs(stored)
                : stored == 0 || stored < -13 ? 0 : sectorSize() << -stored;
    }

    long clusters() {
        return sectors() / (clusterSize() / sectorSize());
    }

    long mftCluster() {
        return bytes.getLong(MFT_CLUSTER);
    }

    /** For less than a cluster, the field is minus an exponent. */
    int recordSize() {
        int stored = bytes.get(CLUSTERS_PER_RECORD);
        return stored >= 0 ? stored * clusterSize() : stored < -Short.SIZE ? 0 : 1 << -stored;
    }

    private static boolean isPowerOfTwo(int value, int least, int most) {
        return Integer.bitCount(value) == 1 && value >= least && value <= most;
    }
}
