package org.cryptview.crypto.kdf;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.SecureRandom;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;

/** Spreads a key over many stripes, so that destroying any one destroys the key (LUKS1 specification, section 2.4). */
public final class AntiForensicSplitter {
    private AntiForensicSplitter() {}

    /** Returns {@code stripes} pieces, each as long as the key, one after the other. */
    public static Secret split(Secret key, int stripes, Hash hash, SecureRandom random) {
        int length = key.length();
        Secret material = Secret.random(Math.multiplyExact(length, stripes), random);
        int last = material.length() - length;
        // With the key as the last stripe, merging gives d XOR key: just what the last stripe must be.
        System.arraycopy(key.bytes(), 0, material.bytes(), last, length);
        try (Secret lastStripe = merge(material, length, stripes, hash)) {
            System.arraycopy(lastStripe.bytes(), 0, material.bytes(), last, length);
        }
        return material;
    }

    /** Recovers a key of {@code length} bytes. Padding after the last stripe is ignored. */
    public static Secret merge(Secret material, int length, int stripes, Hash hash) {
        MessageDigest digest = hash.newDigest();
        byte[] source = material.bytes();
        byte[] d = new byte[length];
        for (int stripe = 0; stripe < stripes; stripe++) {
            if (stripe > 0) {
                diffuse(d, digest);
            }
            for (int i = 0; i < length; i++) {
                d[i] ^= source[stripe * length + i];
            }
        }
        return Secret.adopt(d);
    }

    /** The function H1 of section 2.4.1. */
    private static void diffuse(byte[] d, MessageDigest digest) {
        int hunk = digest.getDigestLength();
        for (int at = 0; at < d.length; at += hunk) {
            int take = Math.min(hunk, d.length - at);
            digest.update(ByteBuffer.allocate(Integer.BYTES).putInt(at / hunk).array());
            digest.update(d, at, take);
            try (Secret hashed = Secret.adopt(digest.digest())) {
                System.arraycopy(hashed.bytes(), 0, d, at, take);
            }
        }
    }
}
