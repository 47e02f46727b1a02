package org.cryptview.crypto.sector;

import java.util.Locale;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.block.BlockAlgorithm;
import org.cryptview.crypto.block.BlockCipher;
import org.cryptview.crypto.block.Keyring;
import org.cryptview.crypto.mode.Bytes;
import org.cryptview.crypto.mode.DraftLrw;
import org.jspecify.annotations.Nullable;

/** The list of rules that turn a sector's number into its IV, all but the last as in Linux's dm-crypt. */
enum IvRule {
    PLAIN,
    PLAIN64,
    PLAIN64BE,
    ESSIV,
    BENBI,
    NULL,
    EBOIV,
    ELEPHANT,
    P1619;

    /** Whirlpool cut to 256 bits, which Linux offers so that its result can key AES. */
    private static final String WP256 = "wp256";

    /** Writes the part of an IV that comes from the sector's number; the IV is zero to begin with. */
    @FunctionalInterface
    interface Encoding {
        void put(long sector, byte[] ivs, int at);
    }

    Encoding encoding(SectorScheme scheme) {
        int lastWord = scheme.spec().ivLength() - Long.BYTES;
        return switch (this) {
            case PLAIN -> (sector, ivs, at) -> Bytes.putLittle(ivs, at, sector & 0xffff_ffffL);
            case PLAIN64, ESSIV -> (sector, ivs, at) -> Bytes.putLittle(ivs, at, sector);
            case PLAIN64BE -> (sector, ivs, at) -> Bytes.putBig(ivs, at + lastWord, sector);
            case BENBI -> {
                // The number of the sector's first block, from 1. To Linux, CTR has blocks of one byte.
                int block = scheme.spec().mode() == ChainingMode.CTR
                        ? 1
                        : scheme.spec().algorithm().blockLength();
                int blocks = SectorScheme.CLASSIC_SECTOR / block;
                yield (sector, ivs, at) -> Bytes.putBig(ivs, at + lastWord, sector * blocks + 1);
            }
            case P1619 -> {
                int shift = DraftLrw.indexShift(scheme.sectorSize());
                yield (sector, ivs, at) -> {
                    Bytes.putBig(ivs, at, shift == 0 ? 0 : sector >>> (Long.SIZE - shift));
                    Bytes.putBig(ivs, at + lastWord, sector << shift);
                };
            }
            case NULL -> (sector, ivs, at) -> {};
            case EBOIV, ELEPHANT -> (sector, ivs, at) -> Bytes.putLittle(ivs, at, sector * scheme.sectorSize());
        };
    }

    /** The cipher that then encrypts the IV, for the rules that keep it secret. */
    @Nullable
    BlockCipher cipher(CipherSpec spec, Keyring keys) {
        return switch (this) {
            case ESSIV -> {
                try (Secret digest = Secret.adopt(
                                essivHash(spec).newDigest().digest(keys.key().bytes()));
                        Secret salt = digest.slice(0, essivKeyLength(spec))) {
                    yield keys.derived(salt);
                }
            }
            case EBOIV -> keys.whole();
            case ELEPHANT -> keys.firstHalf();
            default -> null;
        };
    }

    /** Elephant doubles the key: its second half makes the sector keys. */
    int keyParts() {
        return this == ELEPHANT ? 2 : 1;
    }

    void check(CipherSpec spec) {
        if (this == ESSIV) {
            spec.require(!spec.ivOption().isEmpty(), "essiv needs a hash, as in essiv:sha256");
            spec.require(
                    spec.algorithm().keyLengths().contains(essivKeyLength(spec)),
                    "a digest of " + spec.ivOption() + " has no length that " + spec.algorithm() + " takes as a key");
        }
        spec.require((this != EBOIV && this != ELEPHANT) || spec.mode() == ChainingMode.CBC, this + " needs cbc");
        spec.require(this != ELEPHANT || spec.algorithm() == BlockAlgorithm.AES, "elephant needs aes");
        spec.require(
                this != P1619 || (spec.algorithm() == BlockAlgorithm.AES && spec.mode() == ChainingMode.LRW),
                "p1619 needs aes-lrw");
    }

    /** The hash after {@code essiv:}, spelled so that Linux finds it if it has it. */
    static String essivName(CipherSpec spec) {
        return spec.ivOption().equals(WP256)
                ? WP256
                : essivHash(spec).toString().replace("stribog", "streebog");
    }

    /** Linux has no SHA-512/t, and keeps BLAKE2s out of the crypto API that dm-crypt asks. */
    static boolean linuxHasEssivHash(CipherSpec spec) {
        String name = essivName(spec);
        return !name.startsWith("sha512-") && !name.startsWith("blake2s");
    }

    private static Hash essivHash(CipherSpec spec) {
        return spec.ivOption().equals(WP256) ? Hash.WHIRLPOOL : Hash.named(spec.ivOption());
    }

    private static int essivKeyLength(CipherSpec spec) {
        return spec.ivOption().equals(WP256) ? 32 : essivHash(spec).length();
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
