package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Our driver for FAT and exFAT beside Linux's. scripts/test-fat runs the same for longer, and on more layouts. */
class FatAgainstLinuxTest extends ShellTest {
    private static final String HELPERS = ". \"$RESOURCES/windows.sh\"; ";

    @Test
    @OnKernel
    void theSameOperationsGiveTheSameResultsAndEachReadsTheOthersTree() {
        onKernel(sh(HELPERS + "run_ours a vfat 1 1500 -F 16 -s 4; run_ours b exfat 2 1500 -c 4K"));
        assertThat(sh(HELPERS + "compare_with_ours a; compare_with_ours b").lines())
                .hasSize(2)
                .allMatch(line -> line.matches("1500 operations alike, of which [1-9]\\d\\d did something"));
    }

    @Test
    @OnKernel
    void linuxReadsWhatAPowerCutLeaves() {
        assertThat(onKernel(
                                sh(
                                        HELPERS
                                                + "cut_fat_power a vfat 4 100 41 2200K -F 16 -s 1; cut_fat_power b exfat 5 100 41 3M -c 512 -b 4096"))
                        .lines())
                .hasSize(2)
                .allMatch(line -> line.matches("\\d{3} crashes, of which Linux has read ([5-9]|\\d\\d)"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"vfat", "exfat"})
    void killsUnderRsyncLoseNothing(String type) {
        assertThat(sh(HELPERS + "kill_under_rsync 1 " + type)).isEqualTo("1 kills lost nothing");
    }

    @ParameterizedTest
    @ValueSource(strings = {"vfat", "exfat"})
    void fioVerifiesWhatItWrote(String type) {
        assertThat(sh(HELPERS + "verify_fat_with_fio " + type + "; grep -c 'err= 0' fio.log"))
                .isEqualTo("8");
    }
}
