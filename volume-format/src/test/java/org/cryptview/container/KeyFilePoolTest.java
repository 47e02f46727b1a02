package org.cryptview.container;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.cryptview.crypto.Secret;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against the steps of VeraCrypt's page "Keyfiles", taken bit by bit. */
class KeyFilePoolTest {
    private static byte[] expected(byte[] passphrase, byte[]... files) {
        byte[] pool = Arrays.copyOf(passphrase, passphrase.length > 64 ? 128 : 64);
        for (byte[] file : files) {
            int state = -1;
            int cursor = 0;
            for (byte next : Arrays.copyOf(file, Math.min(file.length, 1_048_576))) {
                state ^= next & 0xff;
                for (int bit = 0; bit < 8; bit++) {
                    state = (state >>> 1) ^ (-(state & 1) & 0xedb88320);
                }
                for (byte part : ByteBuffer.allocate(4).putInt(state).array()) {
                    pool[cursor++ % pool.length] += part;
                }
            }
        }
        return pool;
    }

    private static byte[] noise(int length) {
        byte[] bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return bytes;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 12, 64, 65, 128})
    void filesAreAddedToThePassphrase(int length) {
        byte[][] files = {noise(1), noise(37), noise(1_048_577)};
        try (KeyFilePool pool = new KeyFilePool()) {
            Stream.of(files).map(Secret::adopt).forEach(pool::add);
            assertThat(pool.mix(Secret.adopt(noise(length))).bytes()).isEqualTo(expected(noise(length), files));
        }
    }

    @Test
    void withoutFilesThePassphraseIsNotPadded() {
        assertThat(new KeyFilePool().mix(Secret.adopt(noise(5))).bytes()).isEqualTo(noise(5));
    }
}
