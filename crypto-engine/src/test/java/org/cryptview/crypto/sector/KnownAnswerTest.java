package org.cryptview.crypto.sector;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.UnderTest;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** Ciphertext that other implementations wrote. Each file's head names its source. */
class KnownAnswerTest {
    @ParameterizedTest(name = "{0}, {1}-byte key, sectors of {2}, large IVs {3}, from {4}")
    @CsvFileSource(
            resources = {"/dm-crypt.tsv", "/eme-ige.tsv", "/aria-sm4.tsv"},
            delimiter = '\t')
    void matchesInBothDirections(
            String spec, int keyLength, int sectorSize, String largeIvs, long skip, String head, String sha256) {
        byte[] plaintext = new byte[8192];
        for (int i = 0; i < plaintext.length; i++) {
            plaintext[i] = (byte) ((i * i + i / 256) % 251);
        }
        SectorScheme scheme = SectorScheme.of(CipherSpec.parse(spec), sectorSize);
        boolean large = largeIvs.equals("yes");
        long first = large ? skip / scheme.step() : skip;

        try (SectorCipher cipher = SectorCipher.create(
                large ? scheme.countingWholeSectors() : scheme,
                Secret.adopt(Ciphers.key(keyLength)),
                UnderTest.ACCELERATOR)) {
            byte[] ciphertext = Ciphers.encrypt(cipher, first, plaintext);

            assertThat(HexFormat.of().formatHex(ciphertext, 0, 16)).isEqualTo(head);
            assertThat(HexFormat.of().formatHex(Hash.SHA256.newDigest().digest(ciphertext)))
                    .isEqualTo(sha256);
            assertThat(Ciphers.decrypt(cipher, first, ciphertext)).isEqualTo(plaintext);
        }
    }
}
