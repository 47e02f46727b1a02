package org.cryptview.crypto.sector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Random;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.UnderTest;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The tuned modes equal their plain transcriptions, on runs that cross batches and begin anywhere. */
class ReferenceTest {
    @ParameterizedTest
    @CsvSource({
        "aes-xts-plain64, 512 4096,",
        "aes-xts-plain64, 512, 65535",
        "aes-lrw-benbi, 512 4096,",
        "aes-lrw-plain64, 512,",
        "aes-lrw-essiv:sha256, 512,",
        "aes-lrw-p1619, 16 17 512 520 528 4096,",
        "aes-cbc-essiv:sha256, 512 4096,",
        "aes-cbc-essiv:sha256, 512, 258",
        "aes-cbc-eboiv, 512 4096,",
        "aes-cbc-elephant, 512 1024 2048 4096 8192,",
        "aes-ctr-plain64, 512,",
        "aes-ecb-null, 512,",
        "aes-eme-plain64, 512 2048, 0",
        "aes-ige-essiv:sha256, 512 4096,",
        "aes-tc1-plain64, 512 4096,",
        "aes-tc2-plain64, 512 4096,",
        "aes-tc3-plain64, 512 4096,"
    })
    void equalOnRandomInput(String name, String sizes, Integer generation) {
        Random random = new Random(1);
        CipherSpec spec = CipherSpec.parse(name);
        for (String size : sizes.split(" ")) {
            SectorScheme scheme = SectorScheme.of(spec, Integer.parseInt(size));
            for (int keyLength : spec.keyLengths()) {
                check(
                        generation == null ? scheme : scheme.withGeneration(generation),
                        Ciphers.random(random, keyLength),
                        random);
            }
        }
    }

    private static void check(SectorScheme scheme, byte[] key, Random random) {
        int size = scheme.sectorSize();
        int count = 1 + random.nextInt(size <= 512 ? 300 : 70);
        long first = (1L << (12 + random.nextInt(32))) - (long) random.nextInt(count) * scheme.step();
        byte[] plain = Ciphers.random(random, count * size);
        SectorCipher cipher = SectorCipher.create(scheme, Secret.adopt(key), UnderTest.ACCELERATOR);
        byte[] encrypted = Ciphers.encrypt(cipher, first, plain);
        for (int at = 0; at < plain.length; at += size) {
            long number = first + (long) at / size * scheme.step();
            assertThat(Arrays.copyOfRange(encrypted, at, at + size))
                    .as("sector %d of %d bytes, key of %d", number, size, key.length)
                    .isEqualTo(new Reference(scheme, key).encrypt(number, Arrays.copyOfRange(plain, at, at + size)));
        }
        assertThat(Ciphers.decrypt(cipher, first, encrypted)).isEqualTo(plain);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "aes-ecb",
                "aes-lrw-plain64",
                "aes-ctr-plain64",
                "aes-xts-plain64be",
                "aes-cbc-benbi",
                "aes-lrw-p1619",
                "aes-cbc-elephant",
                "cast5-cbc-plain64"
            })
    void aGenerationNeedsRoom(String name) {
        assertThatThrownBy(() -> SectorScheme.of(CipherSpec.parse(name), 512).withGeneration(1))
                .hasMessageContaining("no room for a generation");
    }
}
