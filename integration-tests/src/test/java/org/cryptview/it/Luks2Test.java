package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is special to LUKS2, with cryptsetup as the judge. */
class Luks2Test extends ShellTest {
    private static final String WITHOUT_LIBARGON2 = """
            mount --bind /dev/null "$(ldconfig -p | awk '$1 == "libargon2.so.1" {print $NF; exit}')"
            exec "$@"
            """;

    @Test
    void aBareLuksFormatMountsAndTheDaemonStaysSmall() {
        assertThat(sh("""
                truncate -s 20M c; cryptsetup luksFormat -q c <key
                cryptview mount c m <key
                awk '/VmHWM/ {print $2}' /proc/"$(daemon_of m)"/status
                """)).asInt().isLessThan(256 << 10);
    }

    @Test
    void ourDefaultsAreCryptsetups() {
        String dump =
                "cryptsetup luksDump %s | grep -vE 'UUID|Epoch|Salt|Time|Memory|Iterations|Digest:|^\\s+([0-9a-f]{2} )+$'";
        sh(
                "cryptview format ours --size 4M -d key -i 50; truncate -r ours theirs; cryptsetup luksFormat -q theirs -d key -i 50");
        assertThat(sh(dump.formatted("ours")))
                .contains("argon2id", "4096 [bytes]")
                .isEqualTo(sh(dump.formatted("theirs")));
        sh("cryptsetup open --test-passphrase ours -d key");
    }

    @Test
    void aFileSystemWithSmallBlocksGetsSmallSectors() {
        assertThat(sh("""
                for block in 1024 4096; do
                  mkfs.ext4 -q -b $block fs$block 8M >&2; cryptview encrypt fs$block c$block -d key "${quick[@]}"
                  cryptsetup luksDump c$block | awk '/sector:/ {print $2}'
                done
                """)).isEqualTo("512\n4096");
    }

    @Test
    void tokensPrioritiesAndUnboundSlotsAreRespected() {
        format("--size 1M");
        String token = sh("""
                printf tpm >tpm; printf loose >loose; printf hidden >hidden
                cryptsetup luksAddKey -q c -d key tpm -S 1 "${quick[@]}"
                cryptsetup luksAddKey -q c --unbound -s 256 loose -S 2 "${quick[@]}"
                cryptsetup luksAddKey -q c -d key hidden -S 3 "${quick[@]}"; cryptsetup config c -S 3 --priority ignore
                cryptsetup luksAddKey -q c -d key key -S 9 "${quick[@]}"; cryptsetup config c -S 9 --priority prefer
                echo '{"type":"systemd-tpm2","keyslots":["1"],"tpm2-pcrs":[7],"blob":"a/b=="}' | cryptsetup token import c --disable-external-tokens
                cryptsetup token export c --token-id 0
                """);
        assertThat(sh("cryptview key test c -d key; cryptview key test c -d hidden -S 3"))
                .isEqualTo("Unlocked with key slot 9.\nUnlocked with key slot 3.");
        refused(2, "key slot 1 belongs to a TPM2 token", "cryptview key test c -d loose");
        refused(2, "tried only with --key-slot 3", "cryptview key test c -d hidden");
        assertThat(sh("""
                echo added | cryptview key add c -d key "${quick[@]}" >&2
                echo changed | cryptview key change c -d tpm "${quick[@]}" >&2
                cryptview key remove c -d key >&2
                echo changed | cryptsetup open --test-passphrase c -S 1; cryptsetup open --test-passphrase c -S 2 -d loose
                cryptsetup token export c --token-id 0
                """)).isEqualTo(token);
        assertThat(sh("cryptview key remove c -d key -S 1 >&2; cryptsetup token export c --token-id 0"))
                .isEqualTo(token.replace("[\"1\"]", "[]"));
    }

    @ParameterizedTest
    @CsvSource({"16, 0", "16, 16", "4096, 0"})
    void eitherCopyIsEnough(int kibibytes, int wiped) {
        assertThat(sh("""
                truncate -s 17M c; cryptsetup luksFormat -q c -d key --luks2-metadata-size %1$dk "${quick[@]}"
                head -c %1$dK /dev/zero | put c %2$dK; before=$(sum c)
                cryptview decrypt c - -d key | wc -c
                test "$(sum c)" = "$before"
                """.formatted(kibibytes, wiped))).isEqualTo("1048576");
    }

    /** MaxRAM stands for a container's limit, which the JVM takes in just the same way. */
    @Test
    void aGibibyteSlotFitsInOneAndAHalfWithOrWithoutLibargon2() {
        write("without", WITHOUT_LIBARGON2);
        sh("cryptview format c --size 1M -d key --pbkdf-force-iterations 4 --pbkdf-memory 1048576");
        assertThat(sh("""
                export CRYPTVIEW_JAVA_OPTIONS=-XX:MaxRAM=1536m
                unshare --mount /usr/bin/time -f %M -o peak sh without cryptview key test c -d key >&2; cat peak
                """)).asInt().isBetween(1 << 20, 1400 << 10);
        refused(3, "key slot 0 needs 1024 MiB", "CRYPTVIEW_JAVA_OPTIONS=-XX:MaxRAM=512m cryptview mount c m -d key");
    }
}
