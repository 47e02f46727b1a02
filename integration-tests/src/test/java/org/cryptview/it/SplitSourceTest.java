package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.cryptview.source.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Raw images that split cut into numbered files. */
@LittleCryptography
class SplitSourceTest extends SourceTest {
    private static final String SPLIT = "noise 1M >data; split -b 300001 -a3 --numeric-suffixes=1 data c.; ";

    @Test
    void moreSegmentsThanAProcessHasFilesAreOneReadOnlyDisk() {
        assertThat(succeeds("""
                noise 1M >data; seal data c --type luks1; split -b 9999 -a3 -d c case.; test -e case.300
                (ulimit -n 80; command cryptview decrypt case.000 - -d key) | cmp - data
                cryptview mount case.000 m -d key; cmp data m/volume.img; not put m/volume.img <key; cryptview unmount m
                """).err()).startsWith("cryptview: warning: opening read-only: it is a split raw image\n");
        refused(1, "would destroy", "cryptview decrypt case.000 case.007 -d key --force");
        refused(1, "name the first, case.000", "cryptview info case.001");
    }

    @Test
    @Quick
    void aFullLastSegmentMayNotBeTheLast() throws IOException {
        make(SPLIT);
        Source whole = source("c.001", false);
        assertThat(bytesOf(whole)).isEqualTo(bytesOf("data"));
        assertThat(whole.warning()).isEmpty();
        make("rm c.004");
        assertThat(source("c.001", false).warning().orElseThrow()).contains("c.004, that is missing");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            rm c.002                             | c.002 is missing
            rm c.003                             | c.003 is missing
            truncate -s 5 c.001                  | c.001 is cut short
            truncate -s 5 c.003                  | c.003 is cut short
            qemu-img convert -O qcow2 data c.001 | split QCOW2 image
            """)
    void aSetThatCannotBeReadRightIsRefused(String damage, String words) {
        make(SPLIT + damage);
        assertThat(failure(() -> source("c.001", false))).hasMessageContaining(words);
    }

    @Test
    @Quick
    void containersThatMerelyEndInNumbersStayAsTheyAre() throws IOException {
        make("noise 64K >data; seal data c.001 --type luks1; touch c.001.txt c.2024");
        assertThat(source("c.001", false).isRaw()).isTrue();
        make("cp c.001 c.000; cp c.001 c.002");
        assertThat(source("c.000", false).isRaw()).isTrue();
        assertThat(source("c.001", false).isRaw()).isTrue();
    }
}
