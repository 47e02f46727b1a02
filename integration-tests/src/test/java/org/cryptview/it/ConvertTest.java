package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** What {@code convert} leaves for cryptsetup and Clevis, and takes from them. */
@LittleCryptography
class ConvertTest extends ShellTest {
    private static final String PRELUDE = """
            add_keys() { for n in "${@:2}"; do echo $n | cryptsetup luksAddKey $1 -S $n -d key "${quick[@]}"; done; }
            opens() { for n in "${@:3}"; do echo $n | cryptsetup open --test-passphrase --type $2 $1 -S $n; done; }
            """;

    @Test
    void cryptsetupConvertsItBackToTheSameHeader() {
        sh(PRELUDE + """
                truncate -s 3M c; cryptsetup luksFormat -q --type luks1 c -d key "${quick[@]}"
                add_keys c 1 2 4 5 6 7; cp c old
                cryptview convert c --type luks2; opens c luks2 1 2 4 5 6 7
                cryptsetup convert -q --type luks1 c; opens c luks1 1 2 4 5 6 7
                cryptsetup open --test-passphrase c -d key; cmp -n 592 c old; cmp -i 2M c old
                """);
    }

    @Test
    void aDetachedHeaderGrowsAsItNeedsTo() {
        sh(PRELUDE + """
                noise 64K >c; cp c old; cryptsetup luksFormat -q --type luks1 c --header one -d key "${quick[@]}"
                cp one eight; add_keys eight {1..7}; cryptview decrypt c plain --header one -d key
                cryptview convert one --type luks2; cryptview convert c --header eight --type luks2; opens eight luks2 {1..7}
                for header in one eight; do
                  cryptsetup convert -q --type luks1 $header; cryptview decrypt c - --header $header -d key | cmp - plain
                done
                opens eight luks1 {1..7}; cmp c old
                """);
    }

    @Test
    void theHintForClevissDataErasesItOnlyForWhoeverKnowsAPassphrase() {
        String hint = sh("""
                truncate -s 3M 'a b'; cryptsetup luksFormat -q --type luks1 'a b' -s 256 -d key "${quick[@]}"
                clevis luks bind -f -y -d 'a b' -k key null '{}' >&2; cp 'a b' bound
                not cryptview convert 'a b' --type luks2 2>said; sed -n 's/^hint: .* run: \\(.*\\); then .*/\\1/p' said
                """);
        assertThat(run("echo wrong | { " + hint + "; }").status()).isEqualTo(2);
        sh("cmp 'a b' bound");
        assertThat(onTerminal(hint, "Passphrase", "correct horse\\n", "[yn]", "y\\n"))
                .contains("status 0");
        sh("cryptview convert 'a b' --type luks2; cryptsetup open --test-passphrase --type luks2 'a b' -d key");
    }
}
