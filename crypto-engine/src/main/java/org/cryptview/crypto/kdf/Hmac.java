package org.cryptview.crypto.kdf;

import java.security.DigestException;
import java.security.MessageDigest;
import java.util.Arrays;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;

/** HMAC (RFC 2104) that hashes its two padded keys once, and starts each message from a copy of that state. */
final class Hmac implements AutoCloseable {
    private final MessageDigest inner;
    private final MessageDigest outer;

    Hmac(Hash hash, Secret key) {
        boolean tooLong = key.length() > hash.blockLength();
        try (Secret fitted = tooLong ? Secret.adopt(hash.newDigest().digest(key.bytes())) : key.copy()) {
            inner = primed(hash, fitted, 0x36);
            outer = primed(hash, fitted, 0x5c);
        }
    }

    private static MessageDigest primed(Hash hash, Secret key, int pad) {
        try (Secret padded = Secret.adopt(Arrays.copyOf(key.bytes(), hash.blockLength()))) {
            byte[] block = padded.bytes();
            for (int i = 0; i < block.length; i++) {
                block[i] ^= (byte) pad;
            }
            MessageDigest digest = hash.newDigest();
            digest.update(block);
            return digest;
        }
    }

    /** Fills {@code mac}, which may be the message's own array. */
    void compute(byte[] message, byte[] mac) {
        finish(inner, message, mac);
        finish(outer, mac, mac);
    }

    private static void finish(MessageDigest primed, byte[] message, byte[] result) {
        try {
            MessageDigest digest = (MessageDigest) primed.clone();
            digest.update(message);
            digest.digest(result, 0, result.length);
        } catch (CloneNotSupportedException | DigestException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void close() {
        inner.reset();
        outer.reset();
    }
}
