package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Partition tables that are newer than the volume, or were written for another sector size. */
@LittleCryptography
class MisleadingTableTest extends ShellTest {
    private static final String VERA = " --type veracrypt --veracrypt-pim 1 --hash sha512 <phrase";
    private static final String TEST = "cryptview key test disk" + VERA;

    /** Makes the container {@code c}, of 4 MiB. */
    private void veraCrypt() {
        sh("echo a-rather-long-passphrase >phrase; truncate -s 4M c; cryptview format c" + VERA);
    }

    @Test
    void theBackupHeaderIsFoundBeneathANewTable() {
        veraCrypt();
        sh("cp c disk; printf 'label: gpt\\nfirst-lba: 34\\n34,4062\\n' | sfdisk -q disk; noise 1M | put disk 17K");
        assertThat(run(TEST + " --tcrypt-backup").err()).contains("the secret is right", "--start 0");
        sh(TEST + " --tcrypt-backup --start 0; head -c 512 /dev/zero | put disk 17K");
        assertThat(succeeds("cryptview mount disk m --tcrypt-backup" + VERA + "; cryptview unmount m")
                        .err())
                .contains("opening read-only: the volume lies beneath a partition table");
    }

    @Test
    void aVeraCryptPartitionShowsTheSectorSize() {
        veraCrypt();
        sh("truncate -s 12M disk; echo 256,1024,7 | sfdisk -q disk; put disk 1M <c");
        assertThat(succeeds(TEST).err()).contains("in sectors of 4096 bytes", "using partition 1 (4 MiB");
        // On a disk that was wiped with noise, only the secret tells.
        sh("noise 1023K | put disk 1K");
        refused(1, "--start 1048576", TEST + " --partition 1");
        sh(TEST + " --start 1048576 --tcrypt-backup");
    }

    @Test
    void aDeviceMayHaveOtherSectorsThanItsTable() {
        assertThat(sh("""
                noise 2M >data; seal data c --type luks1; truncate -s 12M disk; echo 256,1024 | sfdisk -q disk; put disk 1M <c
                cryptview decrypt "$(losetup -f --show -b 512 disk)" - -d key | sum
                """)).isEqualTo(sh("sum data"));
    }

    @Test
    void aStartAtATableIsAnsweredWithAnotherStart() {
        sh("""
                noise 64K >data; seal data c --type luks1; truncate -s 6M disk; echo , | sfdisk -q disk
                { noise 4K; cat disk; } >empty; put disk 1M <c; { head -c 4K /dev/zero; cat disk; } >dump
                cryptview info dump --start 1052672
                """);
        refused(1, "begins at --start 1052672", "cryptview info dump --start 4096");
        refused(1, "leave out --start", "cryptview info empty --start 4096");
    }
}
