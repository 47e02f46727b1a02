package org.cryptview.format;

import java.util.List;
import java.util.Optional;
import org.cryptview.container.Locked;
import org.cryptview.crypto.sector.Authentication;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.crypto.sector.Traits;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Storage;
import org.cryptview.user.User;
import org.cryptview.volume.Integrity;

/**
 * How a volume's one run of data is encrypted, and where it lies.
 *
 * @param keyLength in bytes
 * @param dataOffset in bytes
 */
public record DataGeometry(SectorScheme scheme, int keyLength, long dataOffset, long firstSector) {
    public static final int LARGEST_LINUX_SECTOR = 4096;
    /** A volume for which this takes the place of a header. */
    public FoundContainer found(SourcePart place, Storage whole) {
        return new FoundContainer(
                place,
                whole,
                List.of(),
                Optional.empty(),
                (header, data) -> Locked.of(Containers.plain(data, scheme, keyLength, dataOffset, firstSector)));
    }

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

    /** Says so if a new volume is unsafe, or will be closed to Linux. */
    public void warnOfPoorChoices(User user) {
        Traits traits = new Traits(scheme.spec());
        if (scheme.spec().authentication().filter(Authentication::hasShortNonce).isPresent()) {
            user.warn(
                    scheme.spec()
                            + " has random nonces of only 96 bits, which may repeat after some billions of sector writes; --integrity hmac-sha256 has no such limit");
        }
        if (traits.isBrokenForDisks()) {
            user.warn(scheme.spec() + " is broken for disks; 'cryptview ciphers' says how");
        }
        if (!traits.peers().contains(Traits.Peer.DM_CRYPT)
                || scheme.generation().isPresent()
                || scheme.sectorSize() > LARGEST_LINUX_SECTOR) {
            user.warn("dm-crypt cannot open this volume: only cryptview can");
        }
    }

    public boolean hasTags() {
        return scheme.spec().authentication().isPresent();
    }

    /** A new volume's size is a multiple of so many bytes. */
    public int sizeUnit() {
        return hasTags() ? Integrity.SIZE_UNIT : scheme.sectorSize();
    }

    /** Where the data of a new volume of that size ends. */
    public long endFor(long size) {
        return dataOffset + (hasTags() ? Integrity.lengthFor(scheme, size) : size);
    }

    /** The size of a new volume whose data may reach that far. */
    public long sizeUpTo(long end) {
        return hasTags() ? Integrity.sizeIn(scheme, end - dataOffset) : (end - dataOffset) / sizeUnit() * sizeUnit();
    }

    /** The number of the sector at this byte of the plaintext. */
    public long sectorAt(long position) {
        return firstSector + position / scheme.sectorSize() * scheme.step();
    }
}
