package org.cryptview.crypto.sector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.cryptview.crypto.UnsupportedAlgorithmException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CipherSpecTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            rot13-xts-plain64        | unknown cipher 'rot13' (known: aes, serpent
            aes-gcm-plain64          | unknown cipher mode 'gcm'
            aes-cbc-lmk              | unknown IV rule 'lmk'
            aes-xts                  | unknown IV rule ''
            aes-cbc-essiv            | essiv needs a hash
            aes-cbc-essiv:md4        | unknown hash 'md4'
            aes-cbc-essiv:sha1       | no length that aes takes
            cast5-xts-plain64        | xts needs 128-bit blocks
            aes-xts-elephant         | elephant needs cbc
            twofish-cbc-elephant     | elephant needs aes
            """)
    void refusalNamesTheBadPart(String spec, String message) {
        assertThatThrownBy(() -> CipherSpec.parse(spec))
                .isInstanceOf(UnsupportedAlgorithmException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource({
        "aes-xts-plain64:sha256, aes-xts-plain64",
        "aes-ecb-plain, aes-ecb",
        "aes, aes-cbc-plain",
        "aes-plain, aes-cbc-plain",
        "capi:cbc(aes)-essiv:sha256, aes-cbc-essiv:sha256"
    })
    void otherSpellingsMeanTheSame(String odd, String usual) {
        byte[] sector = new byte[512];
        assertThat(Ciphers.encrypt(Ciphers.keyed(odd, 512, Ciphers.key(32)), 1L << 33 | 5, sector))
                .isEqualTo(Ciphers.encrypt(Ciphers.keyed(usual, 512, Ciphers.key(32)), 1L << 33 | 5, sector));
    }

    @ParameterizedTest
    @CsvSource({"aes-xts-plain64, 64", "aes-lrw-benbi, 48", "aes-cbc-elephant, 32", "cast5-cbc-plain, 16"})
    void defaultKeyLength(String spec, int length) {
        assertThat(CipherSpec.parse(spec).defaultKeyLength()).isEqualTo(length);
    }

    @Test
    void wrongKeyLengthListsTheRightOnes() {
        assertThatThrownBy(() -> Ciphers.keyed("aes-xts-plain64", 512, new byte[16]))
                .hasMessage("aes-xts-plain64 cannot have a key of 128 bits (it takes 256, 384, 512)");
    }
}
