package org.cryptview.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HashTest {
    @ParameterizedTest
    @CsvSource({
        "SHA256, sha256",
        "SHA3-512, sha3-512",
        "streebog512, stribog512",
        "blake2s256, blake2s-256",
        "blake2b_160, blake2b-160"
    })
    void anySpellingGivesCryptsetupsName(String typed, String written) {
        assertThat(Hash.named(typed)).hasToString(written);
    }
}
