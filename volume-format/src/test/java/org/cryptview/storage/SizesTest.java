package org.cryptview.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SizesTest {
    @ParameterizedTest
    @CsvSource({"1000, 1000", "7b, 7", "64M, 67108864", "1.5G, 1610612736", "0.25gib, 268435456"})
    void exactSizesAreTakenAsTheyAre(String text, long bytes) {
        assertThat(Sizes.parse(text)).isEqualTo(bytes);
        assertThat(Sizes.parseRoundingUp(text, 4096)).isEqualTo(bytes);
    }

    @Test
    void aFractionOfAByteIsRoundedOnlyOnRequest() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Sizes.parse("1.1G"))
                .withMessageContaining("no whole number");
        assertThat(Sizes.parseRoundingUp("1.1G", 4096)).isEqualTo(288_359 * 4096L);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "1.5", "1.0B", "1.G", ".5G", "1,5G", "1.5GB", "+1G", "-1G", "1e3", "4E", "4.5E"})
    void allElseIsRefused(String text) {
        assertThatIllegalArgumentException().isThrownBy(() -> Sizes.parse(text));
        assertThatIllegalArgumentException().isThrownBy(() -> Sizes.parseRoundingUp(text, 4096));
    }
}
