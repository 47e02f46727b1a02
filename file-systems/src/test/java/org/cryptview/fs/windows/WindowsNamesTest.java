package org.cryptview.fs.windows;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.cryptview.fs.tree.FileName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WindowsNamesTest {
    @Test
    void everyStoredNameComesBackFromItsBytesAndTextIsUtf8() {
        Random random = new Random(1);
        for (int round = 0; round < 2000; round++) {
            String units = random.ints(4, 0, 0x1_0000)
                    .map(unit -> random.nextBoolean() ? unit : 0xd800 + unit % 0x800)
                    .mapToObj(unit -> "" + (char) unit)
                    .collect(joining());
            assertThat(WindowsNames.stored(WindowsNames.shown(units))).contains(units);
            String text = Character.toString(0xe000 + random.nextInt(0x10_0000))
                    + (char) random.nextInt(0xd800)
                    + (char) random.nextInt(0x800);
            assertThat(WindowsNames.shown(text)).isEqualTo(FileName.of(text));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\u00ff",
                "\u00c3",
                "\u00c0\u0080",
                "a\u0080",
                "\u00f7\u00bf\u00bf\u00bf",
                "\u00ed\u00a0\u00bd\u00ed\u00b8\u0080"
            })
    void otherBytesAreNoName(String bytes) {
        assertThat(WindowsNames.stored(new FileName(bytes))).isEmpty();
    }

    @Test
    void aLetterKeepsItsCaseIfItsCapitalIsAnothers() {
        assertThat(WindowsNames.inCapitals("\u00e4i\u0131\u00df")).isEqualTo("\u00c4I\u0131\u00df");
    }
}
