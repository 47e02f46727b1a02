package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** {@code reencrypt} and {@code convert} as users run them, with cryptsetup and the kernel to judge the results. */
@LittleCryptography
class ReencryptTest extends ShellTest {
    private static final String PRELUDE = """
            offline=(-q --force-offline-reencrypt --disable-locks)
            container() { noise 1M >plain; seal plain c --offset 4096 "$@"; }
            volume_key() { cryptsetup luksDump -q --dump-volume-key "$1" -d key | sed -n '/MK dump/,$p' | sum; }
            reads() { cryptview decrypt c - -d key "$@" | cmp - plain; }
            # Runs a command, and sends it the signal $1 at its sync number $2 of the file c.
            signalled() { strace -f -o /dev/null -P "$PWD/c" -e trace=fsync,fdatasync -e "inject=fsync,fdatasync:signal=$1:when=$2" "${@:3}"; }
            """;

    @Test
    @OnKernel
    void theKernelReadsOldModesAfterTheyWereMovedToXts() {
        sh(PRELUDE + """
                noise 1M >plain
                seal plain lrw --type luks1 -c aes-lrw-benbi -s 384; uuid=$(cryptsetup luksUUID lrw)
                cryptview convert lrw --type luks2; cp lrw converted; [[ $(cryptsetup luksUUID --type luks2 lrw) == "$uuid" ]]
                cryptview reencrypt lrw -d key --force -c aes-xts-plain64
                seal plain cbc -c aes-cbc-essiv:sha256 --sector-size 512
                cryptview reencrypt cbc -d key --force -c aes-xts-plain64 -s 256 --sector-size 4096 --hotzone-size 256K
                cp cbc half; killed strace -f -o /dev/null -P "$PWD/half" -e inject=fsync,fdatasync:signal=KILL:when=17 \\
                  cryptview reencrypt half -d key --force --hotzone-size 256K --sector-size 512
                """);
        assertThat(onKernel("""
                for name in converted lrw cbc half; do
                  cryptsetup open $name $name -d key; cmp /dev/mapper/$name plain
                  [ $name = half ] || echo $(cryptsetup status $name | grep -E 'cipher|keysize|sector size' | cut -d: -f2)
                  cryptsetup close $name
                done
                """).lines())
                .containsExactly(
                        "aes-lrw-benbi 384 bits 512", "aes-xts-plain64 512 bits 512", "aes-xts-plain64 256 bits 4096");
    }

    @Test
    void slotsKeepTheirNumbersAndTokensAndTheOldKeyIsGone() {
        sh(PRELUDE + """
                container; printf two >two
                cryptsetup luksAddKey c -d key two -S 5 "${quick[@]}"; echo three | cryptsetup luksAddKey c -d key -S 7 "${quick[@]}"
                echo '{"type":"systemd-recovery","keyslots":["7"]}' | cryptsetup token import c; cryptsetup config c -S 5 --priority prefer
                cryptview info c >before; cp c old
                """);
        refused(1, "add --force", "cryptview reencrypt c -d key");
        refused(1, "key slot 5 needs its passphrase to be kept", "cryptview reencrypt c -d key --force");
        refused(2, "does not open key slot 5", "echo wrong | cryptview reencrypt c -d key --force");
        sh(PRELUDE + """
                cmp c old; echo three | cryptview reencrypt c -d key --other-key-file two --force
                cryptview info c | diff - before; reads; [[ $(volume_key c) != $(volume_key old) ]]
                cryptsetup open --test-passphrase c -S 5 -d two; echo three | cryptsetup open --test-passphrase c -S 7
                # With the old metadata put back, the old material is missing.
                cp c mixed; get old 0 32K | put mixed; not cryptsetup open --test-passphrase mixed -d key
                """);
        refused(1, "from before a re-encryption", "cryptview header restore c old");
        assertThat(succeeds(
                                "cryptview reencrypt c -d key --key-slot 0 --force --pbkdf argon2id --pbkdf-memory 64 --pbkdf-force-iterations 4")
                        .err())
                .contains(
                        "key slot 5 will be removed",
                        "key slot 7 will be removed",
                        "token 0 (systemd-recovery) will be removed");
        assertThat(sh(PRELUDE + "reads; cryptsetup luksDump c"))
                .contains("0: luks2", "argon2id")
                .doesNotContain("5: luks2", "recovery");
    }

    @Test
    @Quick
    void whatCannotWorkIsRefusedWithNothingChanged() {
        sh("""
                mkfs.ext4 -q -b 1024 plain 2M; seal plain c --sector-size 512; seal plain old --type luks1
                seal plain tight --offset 1024; seal plain tagged --integrity hmac-sha256; sum c old tight tagged >sums
                """);
        String reencrypt = "cryptview reencrypt -d key --force ";
        refused(1, "ext4 file system with blocks of 1024", reencrypt + "c --sector-size 4096");
        refused(1, "cryptview convert old --type luks2", reencrypt + "old");
        refused(1, "too full", reencrypt + "tight");
        refused(1, "integrity", reencrypt + "tagged");
        refused(1, "multiple of 4096", reencrypt + "c --hotzone-size 1000");
        refused(1, "no re-encryption of c is under way", reencrypt + "c --resume-only");
        refused(1, "has a header of its own", "cp c copy; " + reencrypt + "c --header copy");
        refused(1, "add --type luks2", "cryptview convert old");
        refused(1, "LUKS2 already", "cryptview convert c --type luks2");
        sh("sum c old tight tagged | diff - sums");
    }

    @Test
    void aReaderKeepsItOut() {
        String before = sh(PRELUDE + "container; cryptview mount c m -d key --read-only; sum c");
        refused(5, "in use", "cryptview reencrypt c -d key --force");
        assertThat(sh("cryptview unmount m; sum c")).isEqualTo(before);
    }

    @Test
    void controlCStopsAtACleanPointAndTheHalfDoneVolumeOpensReadOnly() {
        assertThat(sh(PRELUDE + """
                vault c 8M; cp c.plain plain; set -m
                not signalled INT 9 cryptview reencrypt c -d key --force --hotzone-size 1M 2>&1
                cryptsetup luksDump c | not grep in-reencryption; sum c >before
                cryptview info c --json; reads; cryptview extract c out -d key; cmp out/hello tree/hello
                cryptview open c f -d key; cmp f/hello tree/hello; not touch f/new; cryptview close f
                """))
                .contains("interrupted, with", "hint: finish it with: cryptview reencrypt c", "\"size\": 8388608")
                .containsPattern("\"reencryption\": \"[1-7] MiB of 8 MiB re-encrypted");
        refused(1, "keys cannot change", "echo new | cryptview key add c -d key");
        refused(1, "two volume keys", "cryptview key export c exported -d key");
        refused(1, "cannot grow", "cryptview resize c --size 16M -d key");
        refused(1, "another re-encryption is unfinished", "cryptview reencrypt c -d key -c aes-cbc-plain64");
        sh(PRELUDE + "sum c | diff - before; cryptview reencrypt c -d key; reads; not grep -q online-reencrypt c");
    }

    /** cryptsetup encrypts forward, and decrypts backward. */
    @Test
    void cryptsetupsEncryptionAndDecryptionAreReadAndFinished() {
        sh(PRELUDE + """
                noise 1M >plain; cp plain c
                killed signalled KILL 2 cryptsetup reencrypt "${offline[@]}" "${quick[@]}" --encrypt --type luks2 --header h c -d key --hotzone-size 256K
                cryptview info c --header h | grep '256 KiB of 1 MiB encrypted'; reads --header h
                cryptview reencrypt c --header h -d key; reads --header h
                killed signalled KILL 2 cryptsetup reencrypt "${offline[@]}" --decrypt --header h c -d key --hotzone-size 256K --resilience journal
                cryptsetup luksDump h | grep backward; reads --header h
                cryptview reencrypt c --header h -d key --hotzone-size 128K; cmp c plain; cryptsetup luksDump h | grep linear
                """);
    }

    @Test
    void aDataShiftIsRefusedByName() {
        sh(
                PRELUDE
                        + "container; cryptsetup reencrypt \"${offline[@]}\" \"${quick[@]}\" c -d key --reduce-device-size 256K --init-only");
        refused(1, "data shift", "cryptview decrypt c - -d key");
        refused(1, "data shift", "cryptview reencrypt c -d key");
        assertThat(sh("cryptview info c")).contains("data shift");
    }

    @Test
    void aSparseContainerNeedsItsRoomUnlessItsHolesAreKept() {
        sh(
                "mkdir disk; mount -t tmpfs -o size=8M none disk; cd disk; cryptview format c -d ../key \"${quick[@]}\" --size 64M --offset 4096 --sector-size 512");
        refused(1, "will take 64 MiB more, but its disk has only", "cryptview reencrypt disk/c -d key --force");
        sh(PRELUDE + """
                cd disk; cp ../key .; export XDG_STATE_HOME=$PWD/../state
                cryptview mount c ../m -d key --allow-discards; noise 5000 | put ../m/volume.img 3000000
                sum <../m/volume.img >before; cryptview unmount ../m
                cryptview reencrypt c -d key --force --allow-discards --sector-size 4096 --init-only
                cryptview reencrypt c -d key; (($(du -k c | cut -f1) < 1024))
                cryptview decrypt c - -d key --allow-discards | sum | diff - before
                """);
    }

    @Test
    void anOrdinaryUserReencryptsAPartitionOfAnImage() {
        withUsers("""
                noise 2M >plain; truncate -s 8M disk; echo 'start=1M,size=4M' | sfdisk -q disk
                cryptview encrypt plain disk --partition 1 -d key "${quick[@]}" --type luks1
                qemu-img convert -O qcow2 disk disk.qcow2; chown nobody disk.qcow2
                cv convert disk.qcow2 --type luks2; cv reencrypt disk.qcow2 -d key --force
                qemu-img check -q disk.qcow2; qemu-img convert disk.qcow2 after; cmp -n 1M disk after; not cmp -s -i 3M disk after
                get after 1M 4M >c; cryptsetup open --test-passphrase --type luks2 c -d key; cv decrypt c - -d key | cmp - plain
                """);
    }

    /** A second run would take the data for that of the old key, and encrypt noise. */
    @Test
    @Quick
    void aDetachedHeaderThatWasReplacedMeanwhileIsNoReasonToRunAgain() {
        assertThat(sh("""
                noise 64K >plain; seal plain c --header h; cp h old
                not cryptview reencrypt c --header h --force --extpass "mv $PWD/h $PWD/moved; cp $PWD/old $PWD/h; cat $PWD/key" 2>&1
                cryptview decrypt c - --header moved -d key | cmp - plain
                """)).contains("put that file back").doesNotContain("run the command again");
    }

    @Test
    void aFullLuks1HeaderIsConvertedOnlyAfterABackup() {
        sh(PRELUDE + """
                container --type luks1; for n in {1..7}; do echo $n | cryptsetup luksAddKey c -d key "${quick[@]}"; done; cp c old
                """);
        refused(1, "needs a header backup first", "cryptview convert c --type luks2 --force");
        refused(1, "is no backup of the header", "cryptview convert c --type luks2 --header-backup-file plain");
        sh(PRELUDE + """
                cmp c old; cryptview convert c --type luks2 --header-backup-file saved; reads
                for n in {1..7}; do echo $n | cryptsetup open --test-passphrase --type luks2 c -S $n; done
                cryptview header restore c saved --force; cmp -n "$(stat -c %s saved)" c old; reads
                """);
    }

    @Test
    void onATerminalItAsksAndShowsProgress() {
        sh(PRELUDE + "container; echo two | cryptsetup luksAddKey c -d key \"${quick[@]}\"");
        assertThat(onTerminal(
                        "cryptview reencrypt c",
                        "go on",
                        "yes\\n",
                        "key slot 0",
                        "correct horse\\n",
                        "key slot 1",
                        "two\\n"))
                .contains("100%", "Finished", "status 0");
    }
}
