package org.cryptview.crypto.sector;

import java.util.EnumSet;
import java.util.Set;
import org.cryptview.crypto.block.BlockAlgorithm;
import org.cryptview.crypto.catalog.VeraCryptCiphers;

/** What a cipher leaks and allows, and who else implements it. */
public final class Traits {
    private static final String IN_VERACRYPT = "(" + String.join("|", VeraCryptCiphers.ALL) + ")-xts-plain64";

    private final CipherSpec spec;
    private final ChainingMode mode;
    private final IvRule rule;

    /** How much of a sector changes when one bit on the other side of the cipher does. */
    public enum Spread {
        /** That bit alone. */
        BIT,
        /** Its cipher block, of 16 bytes for all but CAST5 and Blowfish. */
        BLOCK,
        /** Its block, and the same bit of the next. */
        BLOCK_AND_BIT,
        /** Its block and the next. */
        TWO_BLOCKS,
        /** Its block and all after it. */
        REST_OF_SECTOR,
        /** All of it. */
        SECTOR
    }

    /** Other implementations. */
    public enum Peer {
        /** Linux. */
        DM_CRYPT,
        /** In LUKS1 containers. */
        QEMU,
        /** Windows and dislocker, in BitLocker volumes. */
        BITLOCKER,
        /** In its own volumes. */
        VERACRYPT
    }

    /** Those of one spec. */
    public Traits(CipherSpec spec) {
        this.spec = spec;
        this.mode = spec.mode();
        this.rule = spec.ivRule();
    }

    /** What someone sees who compares the ciphertext before and after a write. */
    public Spread encrypting() {
        if (spec.authentication().filter(Authentication::isRandom).isPresent()) {
            return Spread.SECTOR;
        }
        return switch (mode) {
            case CTR -> Spread.BIT;
            case XTS, LRW, ECB -> Spread.BLOCK;
            case CBC, IGE, TC1, TC2, TC3 -> rule == IvRule.ELEPHANT ? Spread.SECTOR : Spread.REST_OF_SECTOR;
            case ADIANTUM, EME -> Spread.SECTOR;
        };
    }

    /** What a change to the ciphertext does to the plaintext. */
    public Spread decrypting() {
        if (detectsTampering()) {
            return Spread.SECTOR;
        }
        return switch (mode) {
            case CBC -> rule == IvRule.ELEPHANT ? Spread.SECTOR : Spread.BLOCK_AND_BIT;
            case TC1 -> Spread.TWO_BLOCKS;
            case CTR, XTS, LRW, ECB, IGE, TC2, TC3, ADIANTUM, EME -> encrypting();
        };
    }

    /** Whether a changed sector is noticed. */
    public boolean detectsTampering() {
        return spec.authentication().isPresent();
    }

    /** Whether someone without the key can flip chosen bits of the plaintext. */
    public boolean allowsBitFlips() {
        return decrypting() == Spread.BIT || decrypting() == Spread.BLOCK_AND_BIT;
    }

    /** Whether a file can be crafted that shows in a single copy of the ciphertext. */
    public boolean allowsWatermarks() {

        boolean secretIv = rule == IvRule.ESSIV || rule == IvRule.EBOIV || rule == IvRule.ELEPHANT;
        return rule == IvRule.NULL
                || switch (mode) {
                    case ECB -> true;
                    case CBC, IGE -> !secretIv;
                    case LRW, CTR -> rule == IvRule.PLAIN64BE;
                    case XTS, TC1, TC2, TC3, ADIANTUM, EME -> false;
                };
    }

    /** Whether it should not be chosen for a new volume. */
    public boolean isBrokenForDisks() {
        return allowsWatermarks() || mode == ChainingMode.CTR;
    }

    /** Who else opens it. */
    public Set<Peer> peers() {
        if (detectsTampering()) {
            return EnumSet.of(Peer.DM_CRYPT);
        }
        Set<Peer> peers = EnumSet.noneOf(Peer.class);
        boolean inLinux = switch (mode) {
            case XTS, LRW, CBC, CTR, ECB, ADIANTUM -> rule != IvRule.P1619;
            case EME, IGE, TC1, TC2, TC3 -> false;
        };
        if (inLinux
                && !spec.isCascade()
                && spec.algorithm() != BlockAlgorithm.KUZNYECHIK
                && (rule != IvRule.ESSIV || IvRule.linuxHasEssivHash(spec))) {
            peers.add(Peer.DM_CRYPT);
        }
        if (spec.canonical().matches("(aes|serpent|twofish|cast5)-(xts|cbc|ctr)-(plain|plain64|essiv:sha256)")) {
            peers.add(Peer.QEMU);
        }
        if (spec.canonical().matches("aes-(xts-plain64|cbc-eboiv|cbc-elephant)")) {
            peers.add(Peer.BITLOCKER);
        }
        if (spec.canonical().matches(IN_VERACRYPT)) {
            peers.add(Peer.VERACRYPT);
        }
        return peers;
    }
}
