package org.cryptview.options;

import java.io.IOException;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.crypto.sector.Traits;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.storage.Storage;
import org.cryptview.system.Extent;
import org.cryptview.terminal.Streams;

/**
 * How a volume's one run of data is encrypted, and where it lies.
 *
 * @param keyLength in bytes
 * @param dataOffset in bytes
 */
public record Geometry(SectorScheme scheme, int keyLength, long dataOffset, long firstSector) {
    static final int LARGEST_LINUX_SECTOR = 4096;
    /** A volume for which this takes the place of a header. */
    Source source(Extent extent, Storage whole) throws IOException {
        Storage data = extent.of(whole);
        return new Source(
                extent,
                data,
                data,
                (header, same) -> Containers.plain(data, scheme, keyLength, dataOffset, firstSector));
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

    /** Says so if a new volume is unsafe, or will be closed to Linux. */
    public void warnOfPoorChoices() {
        Traits traits = new Traits(scheme.spec());
        if (traits.isBrokenForDisks()) {
            Streams.warn(scheme.spec() + " is broken for disks; 'cryptview ciphers' says how");
        }
        if (!traits.peers().contains(Traits.Peer.DM_CRYPT)
                || scheme.generation().isPresent()
                || scheme.sectorSize() > LARGEST_LINUX_SECTOR) {
            Streams.warn("dm-crypt cannot open this volume: only cryptview can");
        }
    }

    /** The number of the sector at this byte of the plaintext. */
    public long sectorAt(long position) {
        return firstSector + position / scheme.sectorSize() * scheme.step();
    }
}
