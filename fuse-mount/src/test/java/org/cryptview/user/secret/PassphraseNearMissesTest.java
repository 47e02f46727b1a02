package org.cryptview.user.secret;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.cryptview.crypto.Secret;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PassphraseNearMissesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            70770a               | 7077     | without the newline (LF) at its end
            70770d0a             | 7077     | without the CRLF (a Windows newline) at its end
            efbbbf7077           | 7077     | without the byte-order mark at its start
            70007700             | 7077     | in UTF-8 instead of UTF-16
            feff0070007700       | 7077     | in UTF-8 instead of UTF-16
            c3a9                 | 65cc81   | in Unicode normal form NFD
            efbbbf65cc810a       | c3a9     | without the byte-order mark at its start
            """)
    void findsWhatWasMeant(String given, String meant, String firstChange) {
        try (PassphraseNearMisses misses =
                new PassphraseNearMisses(Secret.adopt(HexFormat.of().parseHex(given)))) {
            assertThat(misses.variants()).anySatisfy(variant -> {
                assertThat(variant.secret().bytes()).asHexString().isEqualToIgnoringCase(meant);
                assertThat(variant.changes()).first().isEqualTo(firstChange);
            });
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "x", "plain words"})
    void anOrdinarySecretCostsNoFurtherTries(String given) {
        assertThat(new PassphraseNearMisses(Secret.adopt(given.getBytes(UTF_8))).variants())
                .isEmpty();
    }
}
