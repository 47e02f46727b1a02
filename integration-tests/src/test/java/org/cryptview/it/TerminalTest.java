package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Prompts, hints and progress, on a real pseudo-terminal. */
@LittleCryptography
class TerminalTest extends ShellTest {
    @Test
    void aNewPassphraseIsAskedTwiceAndNeverShown() {
        String format = "cryptview format c --size 1M $quick_options";
        assertThat(onTerminal(format, "New passphrase", "one\\n", "again", "two\\n"))
                .contains("differ", "status 2");
        assertThat(onTerminal(format, "New passphrase", "sésame\\n", "again", "sésame\\n"))
                .doesNotContain("sésame")
                .endsWith("status 0\necho");
        sh("printf sésame | cryptsetup open --test-passphrase c -d -");
    }

    @Test
    void mountGivesThreeTriesAndThenTheNextCommand() {
        format("--size 1M");
        assertThat(onTerminal("cryptview mount c m", "for c:", "a\\n", "for c:", "b\\n", "for c:", "c\\n"))
                .endsWith("status 2\necho");
        assertThat(onTerminal("cryptview mount c m", "for c:", "a\\n", "for c:", "correct horse\\n"))
                .contains("m/volume.img", "status 0");
        sh("cryptview unmount m");
    }

    @Test
    @Quick
    void controlCLeavesTheEchoOn() {
        format("--size 1M");
        assertThat(onTerminal("cryptview key test c", "for c:", "\\003")).endsWith("status 130\necho");
    }

    @Test
    @Quick
    void overwritingIsConfirmedAndProgressHasARate() {
        format("--size 64M");
        String decrypt = "echo old >plain; cryptview decrypt c plain -d key";
        assertThat(onTerminal(decrypt, "go on", "no\\n")).contains("status 5");
        assertThat(sh("cat plain")).isEqualTo("old");
        assertThat(onTerminal(decrypt, "go on", "yes\\n")).contains("100%", "MiB/s", "status 0");
    }

    @Test
    @Quick
    void restoringOlderKeysIsConfirmed() {
        format("--size 1M");
        sh("cryptview header backup c backup; echo new | cryptview key change c -d key \"${quick[@]}\"");
        assertThat(onTerminal("cryptview header restore c backup", "only the keys in backup", "no\\n"))
                .contains("status 1");
        sh("echo new | cryptview key test c");
    }
}
