package org.cryptview.crypto.sector;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.UnderTest;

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
        return SectorCipher.create(
                SectorScheme.of(CipherSpec.parse(spec), sectorSize), Secret.adopt(key), UnderTest.ACCELERATOR);
    }

    static byte[] encrypt(SectorCipher cipher, long sector, byte[] plaintext) {
        return inBothKindsOfMemory(plaintext, buffer -> {
            ByteBuffer result = buffer.isDirect()
                    ? ByteBuffer.allocateDirect(plaintext.length)
                    : ByteBuffer.allocate(plaintext.length);
            cipher.encrypt(sector, buffer, result);
            return result;
        });
    }

    static byte[] decrypt(SectorCipher cipher, long sector, byte[] ciphertext) {
        return inBothKindsOfMemory(ciphertext, inPlace -> {
            cipher.decrypt(sector, inPlace, inPlace);
            return inPlace;
        });
    }

    /** An accelerator has other code for native memory than for the heap. */
    private static byte[] inBothKindsOfMemory(byte[] input, UnaryOperator<ByteBuffer> transform) {
        ByteBuffer result = transform.apply(ByteBuffer.wrap(input.clone()));
        assertThat(transform.apply(ByteBuffer.allocateDirect(3 + input.length)
                        .put(3, input)
                        .position(3)))
                .isEqualTo(result);
        return result.array();
    }

    static byte[] random(Random random, int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }
}
