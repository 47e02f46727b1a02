package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** One writer or many readers. */
@LittleCryptography
class ExclusionTest extends ShellTest {
    @Test
    void aWriterKeepsEveryoneOutUnderAnyName() {
        format("--size 1M");
        sh("ln c hard; ln -s c soft; cryptview header backup c backup; cryptview mount c m -d key");
        refused(5, "in use", "cryptview mount hard n -d key -r");
        refused(5, "in use", "cryptview decrypt soft - -d key");
        refused(5, "in use", "cryptview format c -d key --force");
        refused(5, "in use", "cryptview encrypt key soft -d backup --keyfile-size 9 --force");
        refused(5, "in use", "cryptview header restore c backup");
        refused(5, "in use", "cryptview mount \"$(losetup -f --show c)\" n -d key");
        refused(
                5,
                "mounted at m already",
                "truncate -s 1M other; cryptview mount other m --type plain -c aes-ecb -s 128 -d backup");
        assertThat(run("qemu-io -f raw c -c 'write 0 512'").err()).contains("Failed to get");
    }

    @Test
    void theLocksAreAdvisoryAndOnlyRestoringAHeaderNeedsTheVolumeClosed() {
        format("--size 1M");
        sh("""
                cryptview mount c m -d key; test -z "$(find . -maxdepth 1 -name '*lock*')"
                cryptview header backup c backup; cryptview key export c volume.key -d key
                cryptview key change c -d key --new-keyfile volume.key "${quick[@]}"; cryptview key test c -d volume.key
                cryptsetup open --test-passphrase c -d volume.key
                before=$(sum c); noise 512 | put c $(($(stat -c %s c) - 512)); test "$(sum c)" != "$before"
                """);
    }

    @Test
    void readersShareAndKeepAWriterOut() {
        format("--size 1M");
        sh(
                "cryptview mount c m -d key -r; cryptview mount c n -d key -r; cryptview decrypt c - -d key | cmp - n/volume.img");
        refused(5, "in use", "cryptview mount c o -d key");
    }

    @Test
    void qemuIsRespected() {
        format("--size 1M");
        sh("qemu-nbd -f raw -k $PWD/socket c >/dev/null 2>&1 & eventually test -S socket");
        refused(5, "qemu", "cryptview mount c m -d key -r");
    }

    @Test
    void aPartitionIsAlsoAPartOfItsDiskAndOfThatDisksFile() {
        String device = sh("""
                truncate -s 16M disk; printf ',4M\\n,4M\\n' | sfdisk -q disk
                for n in 1 2; do cryptview format disk --partition $n --type luks1 -d key "${quick[@]}"; done
                device=$(losetup -f --show -P disk); partx -u "$device"; eventually test -b "${device}p2"
                cryptview mount "${device}p1" one -d key; echo "$device"
                """);
        refused(5, "in use", "cryptview mount " + device + " again -d key --partition 1 -r");
        refused(5, "in use", "cryptview decrypt disk - -d key --partition 1");
        sh("cryptview mount " + device + " two -d key --partition 2");
    }

    @Test
    void aBlockDeviceInUseIsRefused() {
        String device = sh("""
                truncate -s 32M disk; mkfs.ext4 -q disk; mkdir fs
                device=$(losetup -f --show disk); mount "$device" fs; echo "$device"
                """);
        refused(5, "in use", "cryptview format " + device + " -d key --force");
        refused(5, "the loop device " + device, "cryptview format disk -d key --force");
    }
}
