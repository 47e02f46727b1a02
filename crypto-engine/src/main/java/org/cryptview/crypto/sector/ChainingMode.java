package org.cryptview.crypto.sector;

import java.util.Locale;
import org.cryptview.crypto.block.Keyring;
import org.cryptview.crypto.mode.Adiantum;
import org.cryptview.crypto.mode.Bytes;
import org.cryptview.crypto.mode.Cbc;
import org.cryptview.crypto.mode.Ctr;
import org.cryptview.crypto.mode.DraftLrw;
import org.cryptview.crypto.mode.Ecb;
import org.cryptview.crypto.mode.Elephant;
import org.cryptview.crypto.mode.Eme;
import org.cryptview.crypto.mode.Ige;
import org.cryptview.crypto.mode.Lrw;
import org.cryptview.crypto.mode.LrwTweaks;
import org.cryptview.crypto.mode.Mode;
import org.cryptview.crypto.mode.TweakChain;
import org.cryptview.crypto.mode.Xts;

/** The list of modes, with what each asks of its key, its block cipher and its sectors. */
enum ChainingMode {
    XTS,
    LRW,
    CBC,
    CTR,
    ECB,
    ADIANTUM,
    EME,
    IGE,
    TC1,
    TC2,
    TC3;

    static final int LARGEST_SECTOR = 8192;

    Mode keyed(SectorScheme scheme, Keyring keys) {
        IvRule rule = scheme.spec().ivRule();
        return switch (this) {
            case XTS -> new Xts(keys);
            case LRW -> rule == IvRule.P1619 ? new DraftLrw(keys, scheme.sectorSize()) : new Lrw(keys);
            case CBC -> rule == IvRule.ELEPHANT ? new Elephant(keys, scheme.sectorSize()) : new Cbc(keys, keys.whole());
            case CTR -> new Ctr(keys.whole());
            case ECB -> new Ecb(keys.whole());
            case ADIANTUM -> new Adiantum(keys, scheme.spec().streamRounds());
            case EME -> new Eme(keys);
            case IGE -> new Ige(keys);
            case TC1 -> new TweakChain(keys, TweakChain.Variant.TC1);
            case TC2 -> new TweakChain(keys, TweakChain.Variant.TC2);
            case TC3 -> new TweakChain(keys, TweakChain.Variant.TC3);
        };
    }

    /** The length of the mode's whole key, given that of one block cipher key. */
    int keyLength(int blockCipherKey) {
        return switch (this) {
            case XTS, TC1, TC2, TC3 -> 2 * blockCipherKey;
            case LRW -> blockCipherKey + LrwTweaks.KEY_LENGTH;
            case CBC, CTR, ECB, EME, IGE -> blockCipherKey;
            case ADIANTUM -> Adiantum.KEY_LENGTH;
        };
    }

    void check(CipherSpec spec) {
        boolean anyBlock = this == CBC || this == CTR || this == ECB;
        spec.require(anyBlock || spec.algorithm().blockLength() == Bytes.BLOCK, this + " needs 128-bit blocks");
        spec.require(
                (this == ADIANTUM) == (spec.streamRounds() != 0),
                "adiantum, and no other mode, takes two ciphers, as in xchacha12,aes-adiantum-plain64");
        spec.require(
                this != ADIANTUM || spec.algorithm().keyLengths().contains(Adiantum.KEY_LENGTH),
                "adiantum needs a block cipher that takes a 256-bit key");
        spec.require(this != ADIANTUM || spec.ivRule() != IvRule.ESSIV, "adiantum's IV is too long for essiv");
    }

    /** Whether the mode counts on from the IV for each block, in the IV's last bytes. */
    boolean countsInIv() {
        return this == LRW || this == CTR;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
