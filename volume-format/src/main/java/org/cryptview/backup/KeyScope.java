package org.cryptview.backup;

import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.UnsupportedException;
import org.cryptview.volume.Layout;
import org.cryptview.volume.Region;

/**
 * The data that a key encrypts. The XML counts bits, and this counts bytes.
 *
 * @param start from the start of the medium
 */
public record KeyScope(long start, int unitSize, long units) {
    /** The only cipher that a key backup can describe. */
    static final CipherSpec CIPHER = CipherSpec.parse("aes-lrw-p1619");

    /**
     * The scope of a volume that begins at byte {@code base} of its medium.
     *
     * @throws UnsupportedException if a key backup cannot describe it
     */
    public static KeyScope of(Layout layout, long base) throws UnsupportedException {
        SectorScheme scheme = layout.scheme();
        if (!scheme.spec().canonical().equals(CIPHER.canonical())) {
            throw new UnsupportedException(
                    "a key backup can only describe " + CIPHER + ", and this volume is " + scheme.spec(),
                    "without --key-backup, the bare volume key is exported");
        }
        if (!(layout.regions().get(0) instanceof Region.Encrypted data && data.firstSector() == 0)) {
            throw new UnsupportedException("a key backup cannot describe a volume whose sectors do not count from 0");
        }
        return new KeyScope(base + data.storageOffset(), scheme.sectorSize(), data.length() / scheme.sectorSize());
    }

    /** Bytes in all. */
    public long length() {
        return units * unitSize;
    }

    /** How the data is encrypted. */
    public SectorScheme scheme() {
        return SectorScheme.of(CIPHER, unitSize);
    }
}
