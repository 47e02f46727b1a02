package org.cryptview.crypto.sector;

import org.cryptview.crypto.UnsupportedAlgorithmException;

/** Everything about a sector cipher but its key: the cipher spec, the sectors' size and how they are numbered. */
public final class SectorScheme {
    /** The unit in which dm-crypt counts, whatever the size of a sector. */
    public static final int CLASSIC_SECTOR = 512;

    private final CipherSpec spec;
    private final int sectorSize;
    private final int step;

    private SectorScheme(CipherSpec spec, int sectorSize, int step) {
        spec.mode().checkSectorSize(sectorSize);
        this.spec = spec;
        this.sectorSize = sectorSize;
        this.step = step;
    }

    /**
     * Sectors whose numbers count 512-byte units, as in LUKS: those of 4096 bytes are 0, 8, 16 and so on.
     *
     * @throws UnsupportedAlgorithmException if the mode cannot have sectors of this size
     */
    public static SectorScheme of(CipherSpec spec, int sectorSize) {
        return new SectorScheme(spec, sectorSize, sectorSize / CLASSIC_SECTOR);
    }

    /** The same with sectors numbered 0, 1, 2, as in BitLocker and under dm-crypt's {@code iv_large_sectors}. */
    public SectorScheme countingWholeSectors() {
        return new SectorScheme(spec, sectorSize, 1);
    }

    /** The cipher, mode and IV rule. */
    public CipherSpec spec() {
        return spec;
    }

    /** Bytes in a sector. */
    public int sectorSize() {
        return sectorSize;
    }

    /** By how much the numbers of neighbouring sectors differ. */
    public int step() {
        return step;
    }
}
