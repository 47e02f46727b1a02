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
            blowfish-xts-plain64     | xts needs 128-bit blocks
            sm4-cbc-essiv:sha256     | no length that sm4 takes
            xchacha12,sm4-adiantum-plain64      | takes a 256-bit key
            capi:essiv(cbc(aes),sha256)-benbi   | as in capi:essiv(cbc(aes),sha256)-plain64
            capi:essiv(ecb(aes),sha256)-plain64 | takes a mode with an IV
            capi:essiv(cbc(aes))-plain64        | a hash and plain64
            capi:essiv(cbc(aes),md4)-plain64    | unknown hash 'md4'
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

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            capi:essiv(xts(aes),sha3-256)-plain64 | aes-xts-essiv:sha3-256    | true
            aes-cbc-essiv:stribog256              | aes-cbc-essiv:streebog256 | true
            aes-cbc-essiv:BLAKE2b_256             | aes-cbc-essiv:blake2b-256 | true
            aes-cbc-essiv:wp256                   | aes-cbc-essiv:wp256       | true
            aes-cbc-essiv:blake2s256              | aes-cbc-essiv:blake2s-256 | false
            aes-cbc-essiv:sha512-256              | aes-cbc-essiv:sha512-256  | false
            """)
    void aNewHeaderNamesTheEssivHashAsLinuxDoes(String typed, String written, boolean inLinux) {
        CipherSpec spec = CipherSpec.parse(typed);
        assertThat(spec.canonical()).isEqualTo(written);
        assertThat(new Traits(spec).peers().contains(Traits.Peer.DM_CRYPT)).isEqualTo(inLinux);
    }

    @Test
    void wrongKeyLengthListsTheRightOnes() {
        assertThatThrownBy(() -> Ciphers.keyed("aes-xts-plain64", 512, new byte[16]))
                .hasMessage("aes-xts-plain64 cannot have a key of 128 bits (it takes 256, 384, 512)");
        assertThatThrownBy(() -> Ciphers.keyed("blowfish-cbc-plain", 512, new byte[64]))
                .hasMessageEndingWith("512 bits (it takes 32 to 448, in steps of 8)");
    }
}
