package org.cryptview.crypto;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Locale;
import org.bouncycastle.jcajce.provider.digest.Blake2b;
import org.bouncycastle.jcajce.provider.digest.Blake2s;
import org.bouncycastle.jcajce.provider.digest.GOST3411;
import org.bouncycastle.jcajce.provider.digest.Whirlpool;

/** The hashes that headers and cipher specs may name. {@link #toString} gives the name that cryptsetup uses. */
public enum Hash {
    SHA1(20, 64),
    SHA224(28, 64),
    SHA256(32, 64),
    SHA384(48, 128),
    SHA512(64, 128),
    RIPEMD160(20, 64),
    WHIRLPOOL(64, 64),
    SHA512_224(28, 128),
    SHA512_256(32, 128),
    SHA3_224(28, 144),
    SHA3_256(32, 136),
    SHA3_384(48, 104),
    SHA3_512(64, 72),
    BLAKE2B_160(20, 128),
    BLAKE2B_256(32, 128),
    BLAKE2B_384(48, 128),
    BLAKE2B_512(64, 128),
    BLAKE2S_128(16, 64),
    BLAKE2S_160(20, 64),
    BLAKE2S_224(28, 64),
    BLAKE2S_256(32, 64),
    SM3(32, 64),
    STRIBOG256(32, 64),
    STRIBOG512(64, 64);

    private final int length;
    private final int blockLength;

    Hash(int length, int blockLength) {
        this.length = length;
        this.blockLength = blockLength;
    }

    /**
     * Looks a hash up by name, in either case. Linux's {@code streebog512}, OpenSSL's {@code blake2b512} and
     * libgcrypt's {@code blake2b_512} are known too, since a header holds the name as it was typed.
     *
     * @throws UnsupportedAlgorithmException if there is none
     */
    public static Hash named(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        for (Hash hash : values()) {
            if (hash.isCalled(lower)) {
                return hash;
            }
        }
        throw new UnsupportedAlgorithmException("hash", name, values());
    }

    private boolean isCalled(String name) {
        String own = toString();
        return name.equals(own)
                || name.equals(own.replace("stribog", "streebog"))
                || name.equalsIgnoreCase(name())
                || (own.startsWith("blake2") && name.equals(own.replace("-", "")));
    }

    /** Bytes in a digest. */
    public int length() {
        return length;
    }

    /** Bytes that the compression function takes at a time, which HMAC pads its key to. */
    public int blockLength() {
        return blockLength;
    }

    /** A fresh digest that can be cloned. */
    public MessageDigest newDigest() {
        try {
            return switch (this) {
                case SHA1, SHA224, SHA256, SHA384, SHA512, SHA512_224, SHA512_256 ->
                    MessageDigest.getInstance(name().replace("SHA", "SHA-").replace('_', '/'));
                case SHA3_224, SHA3_256, SHA3_384, SHA3_512 -> MessageDigest.getInstance(name().replace('_', '-'));
                default -> BouncyCastle.digest(this);
            };
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("this Java runtime lacks " + this, e);
        }
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** A class of its own, so that the large signed jar is opened only when one of its hashes is used. */
    private static final class BouncyCastle {
        static MessageDigest digest(Hash hash) {
            return switch (hash) {
                case RIPEMD160 -> new org.bouncycastle.jcajce.provider.digest.RIPEMD160.Digest();
                case WHIRLPOOL -> new Whirlpool.Digest();
                case BLAKE2B_160 -> new Blake2b.Blake2b160();
                case BLAKE2B_256 -> new Blake2b.Blake2b256();
                case BLAKE2B_384 -> new Blake2b.Blake2b384();
                case BLAKE2B_512 -> new Blake2b.Blake2b512();
                case BLAKE2S_128 -> new Blake2s.Blake2s128();
                case BLAKE2S_160 -> new Blake2s.Blake2s160();
                case BLAKE2S_224 -> new Blake2s.Blake2s224();
                case BLAKE2S_256 -> new Blake2s.Blake2s256();
                case SM3 -> new org.bouncycastle.jcajce.provider.digest.SM3.Digest();
                case STRIBOG256 -> new GOST3411.Digest2012_256();
                case STRIBOG512 -> new GOST3411.Digest2012_512();
                default -> throw new IllegalArgumentException(hash + " comes from the JDK");
            };
        }
    }
}
