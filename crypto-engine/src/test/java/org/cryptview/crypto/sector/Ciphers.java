package org.cryptview.crypto.sector;

import java.nio.ByteBuffer;
import java.util.Random;
import org.cryptview.crypto.Secret;

/** Shorthand for running a sector cipher over arrays. */
final class Ciphers {
    private Ciphers() {}

    /** The key of the known answers: byte i is 7i + 1. */
    static byte[] key(int length) {
        byte[] key = new byte[length];
        for (int i = 0; i < length; i++) {
            key[i] = (byte) (7 * i + 1);
        }
        return key;
    }

    static SectorCipher keyed(String spec, int sectorSize, byte[] key) {
        return SectorCipher.create(SectorScheme.of(CipherSpec.parse(spec), sectorSize), Secret.adopt(key));
    }

    static byte[] encrypt(SectorCipher cipher, long sector, byte[] plaintext) {
        ByteBuffer result = ByteBuffer.allocate(plaintext.length);
        cipher.encrypt(sector, ByteBuffer.wrap(plaintext), result);
        return result.array();
    }

    static byte[] decrypt(SectorCipher cipher, long sector, byte[] ciphertext) {
        ByteBuffer inPlace = ByteBuffer.wrap(ciphertext.clone());
        cipher.decrypt(sector, inPlace, inPlace);
        return inPlace.array();
    }

    static byte[] random(Random random, int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }
}
