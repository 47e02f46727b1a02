package org.cryptview.crypto.kdf;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.security.MessageDigest;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;

/** How cryptsetup makes a plain volume's key from a passphrase p: H(p), H("A" + p), H("AA" + p) and so on. */
public final class PlainHashing {
    private PlainHashing() {}

    /** Derives {@code length} bytes. There is no salt and no cost, so a passphrase is quick to guess. */
    public static Secret derive(Hash hash, Secret passphrase, int length) {
        MessageDigest digest = hash.newDigest();
        byte[] key = new byte[length];
        for (int at = 0; at < length; at += hash.length()) {
            digest.update("A".repeat(at / hash.length()).getBytes(US_ASCII));
            try (Secret part = Secret.adopt(digest.digest(passphrase.bytes()))) {
                System.arraycopy(part.bytes(), 0, key, at, Math.min(hash.length(), length - at));
            }
        }
        return Secret.adopt(key);
    }
}
