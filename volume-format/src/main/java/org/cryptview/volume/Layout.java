package org.cryptview.volume;

import java.util.List;
import java.util.Optional;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.DamagedException;

/**
 * How a volume's plaintext maps onto its storage. With the volume key, that is all it takes to serve the volume.
 *
 * @param regions the plaintext from start to end; each is a whole number of sectors
 * @param readOnlyReason why the volume must not be written, if so
 */
public record Layout(SectorScheme scheme, List<Region> regions, Optional<String> readOnlyReason) {
    /** Checks the regions, and keeps a copy of the list. */
    public Layout {
        regions = List.copyOf(regions);
        for (Region region : regions) {
            if (region.length() <= 0 || region.length() % scheme.sectorSize() != 0) {
                throw new IllegalArgumentException(region + " is not in whole sectors of " + scheme.sectorSize());
            }
        }
    }

    /**
     * The usual case: one writable, encrypted region, of all the whole sectors from {@code offset} to {@code end}.
     *
     * @throws DamagedException if there is not even one
     */
    public static Layout between(SectorScheme scheme, long offset, long end, long firstSector) throws DamagedException {
        long length = (end - offset) / scheme.sectorSize() * scheme.sectorSize();
        if (length <= 0) {
            throw new DamagedException(
                    "the container holds no data: that would begin at byte " + offset + ", and it ends at " + end,
                    "it may be cut short, or be only a header, which goes after --header");
        }
        return new Layout(scheme, List.of(new Region.Encrypted(length, offset, firstSector)), Optional.empty());
    }

    /** Bytes of plaintext. */
    public long size() {
        return regions.stream().mapToLong(Region::length).sum();
    }
}
