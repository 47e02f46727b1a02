package org.cryptview.crypto.sector;

import java.util.Locale;
import org.cryptview.crypto.UnsupportedAlgorithmException;

/** The list of modes, with what each asks of its key, its block cipher and its sectors. */
enum ChainingMode {
    XTS,
    LRW,
    CBC,
    CTR,
    ECB,
    ADIANTUM;

    static final int LARGEST_SECTOR = 8192;

    Mode keyed(CipherSpec spec, Keyring keys) {
        return switch (this) {
            case XTS -> new Xts(keys);
            case LRW -> new Lrw(keys);
            case CBC -> spec.ivRule() == IvRule.ELEPHANT ? new Elephant(keys) : new Cbc(keys.whole());
            case CTR -> new Ctr(keys.whole());
            case ECB -> new Ecb(keys.whole());
            case ADIANTUM -> new Adiantum(keys, spec.streamRounds());
        };
    }

    /** The length of the mode's whole key, given that of one block cipher key. */
    int keyLength(int blockCipherKey) {
        return switch (this) {
            case XTS -> 2 * blockCipherKey;
            case LRW -> blockCipherKey + LrwTweaks.KEY_LENGTH;
            case CBC, CTR, ECB -> blockCipherKey;
            case ADIANTUM -> Adiantum.KEY_LENGTH;
        };
    }

    void check(CipherSpec spec) {
        boolean anyBlock = this == CBC || this == CTR || this == ECB;
        spec.require(anyBlock || spec.algorithm().blockLength() == Bytes.BLOCK, this + " needs 128-bit blocks");
        spec.require(
                (this == ADIANTUM) == (spec.streamRounds() != 0),
                "adiantum, and no other mode, takes two ciphers, as in xchacha12,aes-adiantum-plain64");
        spec.require(this != ADIANTUM || spec.ivRule() != IvRule.ESSIV, "adiantum's IV is too long for essiv");
    }

    void checkSectorSize(int size) {
        if (size < SectorScheme.CLASSIC_SECTOR || size > LARGEST_SECTOR || Integer.bitCount(size) != 1) {
            throw new UnsupportedAlgorithmException(this + " cannot have sectors of " + size
                    + " bytes (it takes a power of two from 512 to " + LARGEST_SECTOR + ")");
        }
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
