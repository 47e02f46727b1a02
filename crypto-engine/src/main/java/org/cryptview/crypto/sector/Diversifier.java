package org.cryptview.crypto.sector;

import java.security.DigestException;
import java.security.MessageDigest;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.mode.Bytes;

/**
 * The generation, XORed with the first 16 bits of SHA-256 of the sector's number (Khati, Mouha and Vergnaud, "Full Disk
 * Encryption: Bridging Theory and Practice", appendix A.3). For one thread.
 */
final class Diversifier {
    private final int generation;
    private final MessageDigest digest = Hash.SHA256.newDigest();
    private final byte[] hash = new byte[Hash.SHA256.length()];

    Diversifier(int generation) {
        this.generation = generation;
    }

    /** Writes two bytes, the high one first. */
    void put(long sector, byte[] iv, int at) {
        Bytes.putLittle(hash, 0, sector);
        digest.update(hash, 0, Long.BYTES);
        try {
            digest.digest(hash, 0, hash.length);
        } catch (DigestException e) {
            throw new IllegalStateException(e);
        }
        iv[at] = (byte) (hash[0] ^ (generation >> Byte.SIZE));
        iv[at + 1] = (byte) (hash[1] ^ generation);
    }
}
