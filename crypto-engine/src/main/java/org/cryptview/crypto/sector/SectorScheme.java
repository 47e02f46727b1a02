package org.cryptview.crypto.sector;

import java.util.OptionalInt;
import org.cryptview.crypto.UnsupportedAlgorithmException;
import org.cryptview.crypto.mode.Bytes;

/** Everything about a sector cipher but its key: the cipher spec, the sectors' size and how they are numbered. */
public final class SectorScheme {
    /** The unit in which dm-crypt counts, whatever the size of a sector. */
    public static final int CLASSIC_SECTOR = 512;

    private static final int LARGEST_GENERATION = 0xffff;

    private final CipherSpec spec;
    private final int sectorSize;
    private final int step;
    private final OptionalInt generation;

    private SectorScheme(CipherSpec spec, int sectorSize, int step, OptionalInt generation) {
        this.spec = spec;
        this.sectorSize = sectorSize;
        this.step = step;
        this.generation = generation;
    }

    /**
     * Sectors whose numbers count 512-byte units, as in LUKS: those of 4096 bytes are 0, 8, 16 and so on. P1619 always
     * counts whole sectors.
     *
     * @throws UnsupportedAlgorithmException if the mode cannot have sectors of this size
     */
    public static SectorScheme of(CipherSpec spec, int sectorSize) {
        boolean anySize = spec.ivRule() == IvRule.P1619;
        int least = anySize ? Bytes.BLOCK : CLASSIC_SECTOR;
        if (sectorSize < least
                || sectorSize > spec.largestSector()
                || !(anySize || Integer.bitCount(sectorSize) == 1)) {
            throw new UnsupportedAlgorithmException(spec + " cannot have sectors of " + sectorSize + " bytes (it takes "
                    + (anySize ? "any size" : "a power of two") + " from " + least + " to " + spec.largestSector()
                    + ")");
        }
        return new SectorScheme(spec, sectorSize, anySize ? 1 : sectorSize / CLASSIC_SECTOR, OptionalInt.empty());
    }

    /** The same with sectors numbered 0, 1, 2, as in BitLocker and under dm-crypt's {@code iv_large_sectors}. */
    public SectorScheme countingWholeSectors() {
        return new SectorScheme(spec, sectorSize, 1, generation);
    }

    /**
     * The same with a diversifier in the IV's last two bytes, so that no sector equals that of another generation.
     *
     * @throws UnsupportedAlgorithmException unless the number is from 0 to 65535, and the IV has room for it
     */
    public SectorScheme withGeneration(int number) {
        if (number < 0 || number > LARGEST_GENERATION) {
            throw new UnsupportedAlgorithmException(
                    "a generation is from 0 to " + LARGEST_GENERATION + ", not " + number);
        }
        boolean bare = spec.ivRule() == IvRule.PLAIN || spec.ivRule() == IvRule.PLAIN64;
        if (spec.ivLength() < Bytes.BLOCK
                || !(spec.ivRule() == IvRule.ESSIV || (bare && !spec.mode().countsInIv()))) {
            throw new UnsupportedAlgorithmException(spec + " has no room for a generation (that takes 128-bit blocks,"
                    + " and essiv or, with any mode but lrw and ctr, plain64 or plain)");
        }
        return new SectorScheme(spec, sectorSize, step, OptionalInt.of(number));
    }

    /** The same for one pass of a cascade. */
    SectorScheme with(CipherSpec pass) {
        return new SectorScheme(pass, sectorSize, step, generation);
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

    /** The generation, if there is one. Generation 0 is not the same as none. */
    public OptionalInt generation() {
        return generation;
    }
}
