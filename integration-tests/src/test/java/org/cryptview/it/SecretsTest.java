package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** How secrets are read. */
@LittleCryptography
class SecretsTest extends ShellTest {
    @Test
    void bytesStayBytesInAnyLocale() {
        sh("""
                printf 'caf\\xe9 \\0\\xff' >key; truncate -s 3M ü
                cryptsetup luksFormat -q ü --type luks1 -d key "${quick[@]}"
                export LC_ALL=C
                (cat key; printf '\\nmore') | cryptview key test ü
                cryptview key test ü -d <(printf 123; cat key; printf 456) --keyfile-offset 3 --keyfile-size 7
                printf 'two\\nlines\\n' | cryptview key add ü -d key --new-keyfile - "${quick[@]}"
                printf 'two\\nlines\\n' | cryptsetup open --test-passphrase ü -d -
                """);
        refused(1, "limit of 8 MiB", "cryptview key test ü -d /dev/zero");
        refused(1, "7 bytes of the 8 needed", "cryptview key test ü -d key --keyfile-size 8");
    }

    @Test
    void aProgramGivesTheFirstLineThatItPrints() {
        assertThat(sh("""
        cryptview format c --size 1M --extpass "printf 'one two\\nlogin: me\\n'" "${quick[@]}"
        cryptview key change c --extpass 'printf "one two"' --new-extpass 'cat key' "${quick[@]}" >&2
        cryptsetup open --test-passphrase c -d key
        not cryptview key test c --extpass 'cat key; echo locked >&2; exit 7' 2>&1
        """)).isEqualTo("locked\ncryptview: the program that gives the secret failed with status 7");
        refused(1, "printed nothing", "cryptview format d --size 1M --extpass true");
        refused(1, "not from both", "cryptview key test c --extpass 'cat key' -d key");
    }

    @Test
    void aNearMissIsNamedAndOpensNothing() {
        sh("printf 'caf\\xc3\\xa9' >key");
        format("--size 1M");
        refused(2, "fit without the newline (LF)", "cryptview mount c m -d <(cat key; echo)");
        refused(2, "CRLF", "(cat key; printf '\\r\\n') | cryptview key test c");
        refused(2, "fit in Unicode normal form NFC", "printf 'cafe\\xcc\\x81' | cryptview key test c");
        refused(
                2,
                "instead of UTF-16 and without the CRLF",
                "printf '\\xff\\xfec\\0a\\0f\\0\\xe9\\0\\r\\0\\n\\0' | cryptview key test c -d -");
        sh("not is_mounted m");
    }

    @Test
    void theDaemonKeepsItOutOfSight() {
        format("--size 1M");
        assertThat(sh("""
                cryptview mount c m <key
                process=/proc/$(daemon_of m)
                not grep -a 'correct horse' $process/cmdline $process/environ state/cryptview/daemon.log
                grep 'core file' $process/limits | tr -s ' '; cat $process/coredump_filter
                stat -c %a state/cryptview/daemon.log
                """)).isEqualTo("Max core file size 0 0 bytes \n00000000\n600");
    }

    @Test
    @Quick
    void controlCharactersFromAHeaderAreSpelledOut() {
        format("--size 1M --type luks1");
        sh("printf '\\e[2J\\xc2\\x9b\\0' | put c 168; printf '\\e]0;x\\a\\0' | put c 8");
        assertThat(sh("cryptview info c; cryptview info c --json; not cryptview decrypt c - -d key 2>&1"))
                .contains("\\u001b[2J\\u009b", "unknown cipher '\\u001b]0;x\\u0007'")
                .doesNotContainPattern("[\\p{Cc}&&[^\n]]");
    }
}
