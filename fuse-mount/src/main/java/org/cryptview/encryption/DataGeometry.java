package org.cryptview.encryption;

import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.UnsupportedException;

/** How a volume's one run of data is encrypted, and where it lies. The key's length and the offset are in bytes. */
public record DataGeometry(SectorScheme scheme, int keyLength, long dataOffset, long firstSector) {
    public static final int LARGEST_LINUX_SECTOR = 4096;

    /** The largest sector that a length has a whole number of. */
    public static int largestSectorFor(long length) {
        return (int) Long.lowestOneBit(length | LARGEST_LINUX_SECTOR);
    }

    /** Refuses a container of this length if it would end in a part of a sector: Linux would not open it. */
    public void checkFills(long length) throws UnsupportedException {
        long rest = (length - dataOffset) % scheme.sectorSize();
        if (scheme.step() > 1 && rest >= SectorScheme.CLASSIC_SECTOR) {
            throw new UnsupportedException(
                    "the container's size is not a whole number of sectors of " + scheme.sectorSize() + " bytes",
                    "use --sector-size 512");
        }
    }

    /** The number of the sector at this byte of the plaintext. */
    public long sectorAt(long position) {
        return firstSector + position / scheme.sectorSize() * scheme.step();
    }
}
