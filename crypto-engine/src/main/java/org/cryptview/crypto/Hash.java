package org.cryptview.crypto;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Locale;
import org.bouncycastle.jcajce.provider.digest.Whirlpool;

/** The hashes that headers and cipher specs may name. {@link #toString} gives the name that Linux uses. */
public enum Hash {
    SHA1(20, 64),
    SHA224(28, 64),
    SHA256(32, 64),
    SHA384(48, 128),
    SHA512(64, 128),
    RIPEMD160(20, 64),
    WHIRLPOOL(64, 64);

    private final int length;
    private final int blockLength;

    Hash(int length, int blockLength) {
        this.length = length;
        this.blockLength = blockLength;
    }

    /**
     * Looks a hash up by name, in either case.
     *
     * @throws UnsupportedAlgorithmException if there is none
     */
    public static Hash named(String name) {
        for (Hash hash : values()) {
            if (hash.name().equalsIgnoreCase(name)) {
                return hash;
            }
        }
        throw new UnsupportedAlgorithmException("hash", name, values());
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
        if (this == RIPEMD160 || this == WHIRLPOOL) {
            return BouncyCastle.digest(this);
        }
        try {
            return MessageDigest.getInstance(name().replace("SHA", "SHA-"));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("this Java runtime lacks " + this, e);
        }
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** A class of its own, so that the large signed jar is opened only when one of its hashes is used. */
    private static final class BouncyCastle {
        static MessageDigest digest(Hash hash) {
            return hash == WHIRLPOOL
                    ? new Whirlpool.Digest()
                    : new org.bouncycastle.jcajce.provider.digest.RIPEMD160.Digest();
        }
    }
}
