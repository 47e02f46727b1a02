package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Key operations, with cryptsetup as the judge. */
@LittleCryptography
class KeysTest extends ShellTest {
    @ParameterizedTest
    @ValueSource(strings = {"luks1", "luks2"})
    void eachAcceptsWhatTheOtherChanged(String type) {
        format("--size 1M --type " + type);
        assertThat(sh("""
                opens() { printf %s "$1" | cryptsetup open --test-passphrase c -d - 2>/dev/null; }
                printf 'correct horse\\nsecond\\n' | cryptview key add c -S 6 "${quick[@]}"
                opens second; opens 'correct horse'
                printf third >third; cryptsetup luksAddKey -q c -d key third -S 3 "${quick[@]}"
                cryptview key test c -d third
                printf 'second\\nfourth\\n' | cryptview key change c "${quick[@]}" >/dev/null
                opens fourth; not opens second
                cryptview key remove c -d third
                not opens third
                cryptsetup luksChangeKey -q c -d key third "${quick[@]}"
                cryptview key test c -d third >/dev/null
                printf fourth | cryptsetup luksRemoveKey -q c -d -
                cryptview info c | grep -c '^key slot'
                """)).isEqualTo("Added key slot 6.\nUnlocked with key slot 3.\nRemoved key slot 3.\n1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"luks1", "luks2"})
    void backupsAndVolumeKeysAreCryptsetups(String type) {
        format("--size 1M --type " + type);
        assertThat(sh("""
                before=$(sum c)
                cryptview header backup c ours; cryptsetup luksHeaderBackup c --header-backup-file theirs
                cryptview key export c volume.key -d key
                cryptsetup luksDump -q c --dump-volume-key --volume-key-file their.key -d key >/dev/null
                cmp volume.key their.key
                echo new | cryptview key change c --volume-key-file volume.key -S 0 "${quick[@]}" >/dev/null
                cryptview header restore c theirs
                test "$(sum c)" = "$before"
                noise 64K | put c
                not cryptview header restore c ours
                cryptview header restore c ours --force
                test "$(sum c)" = "$before"
                noise 64K | put c
                cryptsetup luksHeaderRestore -q c --header-backup-file ours
                cryptview key test c --volume-key-file volume.key
                stat -c %a ours volume.key
                """)).isEqualTo("Unlocked with the volume key.\n600\n600");
    }

    @Test
    void whatWouldLoseDataIsRefused() {
        format("--size 1M --type luks1");
        String before = sh("""
                cryptview format other --size 1M --type luks1 -d key "${quick[@]}"
                cp c full; for _ in 1 2 3 4 5 6 7; do cryptsetup luksAddKey -q full -d key key "${quick[@]}"; done
                cryptview header backup c backup; noise 64 >wrong; sum c full other
                """);
        refused(1, "is the last", "cryptview key remove c -d key");
        refused(1, "another volume's header", "cryptview header restore c other");
        refused(1, "the arguments look swapped", "cryptview header restore backup c");
        refused(1, "not an encrypted container", "cryptview header restore c wrong --force");
        refused(1, "no free key slot", "echo new | cryptview key change full -d key");
        refused(5, "key slot 0 is in use", "echo new | cryptview key add c -d key -S 0");
        refused(5, "holds an encrypted container", "cryptview key export c --volume-key-file other -d key");
        refused(5, "holds data", "cryptview header backup c wrong");
        refused(2, "wrong volume key", "cryptview key test c --volume-key-file wrong");
        refused(1, "cannot follow it", "cryptview key add c -d - <key");
        assertThat(sh("sum c full other")).isEqualTo(before);
        sh("cryptview key remove c -d key --force");
        refused(1, "no key slot to try", "cryptview key test c -d key");
    }

    @Test
    void operationsTakeTurnsWhileTheVolumeIsMounted() {
        format("--size 1M");
        assertThat(sh("""
                cryptview mount c m -d key
                for name in a b c; do echo $name | cryptview key add c -d key "${quick[@]}" >/dev/null 2>&1 & done
                wait
                for name in a b c; do echo $name | cryptsetup open --test-passphrase c; done
                exec 7<c; flock 7; before=$(sum c)
                cryptview key remove c -d key 2>said 7<&- &
                eventually grep -q 'waiting for another program' said
                test "$(sum c)" = "$before"
                flock -u 7; wait $!
                """)).isEqualTo("Removed key slot 0.");
    }

    @Test
    @Quick
    void aCostlySlotIsRefusedAtOnceAndTheOptionIsNamed() {
        format("--size 1M --type luks1");
        refused(1, "--no-kdf-limit", "printf '\\x7f' | put c 212; cryptview key test c -d key");
    }

    @Test
    void withNoSlotLeftTheKeysSizeMustBeStated() {
        sh("""
                noise 32 >volume.key; cp volume.key padded; truncate -s 64 padded; noise 1M >data
                cryptview encrypt data c -d key --volume-key-file volume.key -s 256 "${quick[@]}"
                cryptsetup luksKillSlot -q c 0
                """);
        refused(1, "add --key-size", "cryptview mount c m --volume-key-file padded");
        refused(2, "not the stated 256", "cryptview key test c --volume-key-file padded -s 256");
        sh("""
                cryptview decrypt c - --volume-key-file volume.key --key-size 256 | cmp - data
                echo new | cryptview key add c --volume-key-file volume.key --key-size 256 "${quick[@]}"
                echo new | cryptsetup open --test-passphrase c
                """);
        refused(1, "--key-size does not apply", "echo new | cryptview decrypt c - -s 256");
    }
}
