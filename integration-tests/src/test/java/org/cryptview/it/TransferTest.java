package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.cryptview.it.harness.Outcome;
import org.junit.jupiter.api.Test;

/** {@code encrypt}, {@code decrypt} and {@code format}. */
class TransferTest extends ShellTest {
    @Test
    @Quick
    void pipesWorkAndAShortLastSectorIsPadded() {
        Outcome outcome = succeeds("""
                noise 3000001 >data
                cat data | cryptview encrypt - c -d key "${quick[@]}"
                cryptview decrypt c - -d key | cmp - <(cat data; head -c 319 /dev/zero)
                """);
        assertThat(outcome.err())
                .isEqualTo("cryptview: warning: added 319 zero bytes to the image, to fill its last sector\n");
    }

    @Test
    @Quick
    void newFilesArePrivate() {
        assertThat(sh("""
                umask 0; noise 4K >data
                cryptview encrypt data c -d key "${quick[@]}"; cryptview decrypt c plain -d key
                stat -c %a c plain
                """)).isEqualTo("600\n600");
    }

    @Test
    void disksAreWrittenInPlace() {
        assertThat(sh("""
                noise 1M >data; noise 17M >one; truncate -s 1M two
                cryptview encrypt data "$(losetup -f --show one | tee first)" --force --offset 32768 -d key "${quick[@]}"
                cryptview decrypt "$(cat first)" "$(losetup -f --show two | tee second)" -d key
                sum two
                """)).isEqualTo(sh("sum data"));
        refused(1, "too small", "cryptview encrypt one \"$(cat second)\" -d key --force");
    }

    @Test
    @Quick
    void formatFillsABlankFileAndKeepsItSparse() {
        assertThat(
                        sh(
                                "truncate -s 1T c; cryptview format c --type luks1 -d key \"${quick[@]}\"; cryptview info c --json"))
                .contains("\"size\": " + ((1L << 40) - (2 << 20)));
        assertThat(sh("du -k c | cut -f1")).asInt().isLessThan(1024);
    }

    @Test
    void infoAgreesWithCryptsetup() {
        sh("""
                truncate -s 4M c
                cryptsetup luksFormat -q c --type luks1 -d key -c aes-cbc-essiv:sha256 -s 128 -S 3 "${quick[@]}"
                """);
        assertThat(sh("cryptview info c --json | tr -d ' \\n'"))
                .contains(
                        "\"type\":\"luks1\",\"cipher\":\"aes-cbc-essiv:sha256\",\"keyBits\":128",
                        "\"uuid\":\"" + sh("cryptsetup luksUUID c"),
                        "\"id\":\"3\"",
                        "\"iterations\":1000");
    }
}
