package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.cryptview.it.harness.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Disks that fdisk partitioned, and files that are no container. */
@LittleCryptography
class WholeDiskTest extends ShellTest {
    private static final String FORMAT = "cryptview format disk --type luks1 -d key \"${quick[@]}\" --partition ";

    private void partition(String label, int sectorSize) {
        String third = label.equals("dos") ? ",,E\\n,4M\\n,4M" : ",4M\\n,4M\\n,4M\\n,4M\\n,4M";
        sh("""
                truncate -s 32M disk; device=$(losetup -f --show -b %d disk)
                printf 'label: %s\\n,4M\\n%s\\n' | sfdisk -q --no-reread --no-tell-kernel "$device"
                sfdisk -lqo start --bytes "$device" | awk 'END {print $1 * %1$d}' >last
                is_detached() { test -z "$(losetup -j disk)"; }; losetup -d "$device"; eventually is_detached
                """.formatted(sectorSize, label, third));
    }

    @ParameterizedTest
    @CsvSource({"dos, 512", "dos, 4096", "gpt, 512", "gpt, 4096"})
    void theOnlyEncryptedPartitionIsFoundAndNeverLeft(String label, int sectorSize) {
        partition(label, sectorSize);
        Outcome outcome = succeeds(FORMAT + """
                6
                start=$(cat last); test "$(get disk "$start" 4)" = LUKS
                outside() { get disk 0 "$start" | sum; get disk $((start + (4 << 20))) 32M | sum; }
                before=$(outside)
                cryptview mount disk m -d key
                not put m/volume.img </dev/urandom; stat -c %s m/volume.img
                test "$(outside)" = "$before"
                """);
        assertThat(outcome.err()).contains("using partition 6 (4 MiB, luks1)");
        assertThat(outcome.out()).isEqualTo("2097152\n");
    }

    @Test
    void severalNeedAChoiceAndHaveALockEach() {
        partition("gpt", 512);
        refused(1, "none of its partitions", "cryptview info disk");
        refused(5, "holds a partition table", "cryptview format disk -d key");
        sh(FORMAT + "1; " + FORMAT + "2; head -c 512 /dev/zero | put disk 512");
        refused(1, "several encrypted partitions: 1 (4 MiB, luks1), 2 (4 MiB, luks1)", "cryptview mount disk m -d key");
        refused(1, "no partition 9", "cryptview info disk --partition 9");
        assertThat(sh("""
                cryptview mount disk one -d key --start 1M; cryptview mount disk two -d key --partition 2
                stat -c %s one/volume.img
                """)).isEqualTo("2097152");
        refused(5, "in use", "cryptview mount disk again -d key --partition 1");
        refused(5, "in use", "cryptview format disk -d key --force");
    }

    @Test
    void whatCannotBeLookedIntoMayHoldAContainer() {
        sh("""
                truncate -s 4M pv; pvcreate -qq "$(losetup -f --show pv)"
                truncate -s 12M disk; printf ',4M\\n,4M\\n' | sfdisk -q disk; head -c 3M disk >short; put disk 1M <pv
                """);
        refused(1, "where cryptview cannot look: 1 (4 MiB, an LVM physical volume)", "cryptview info disk");
        refused(1, "get the rest of the image", "cryptview info short");
    }

    @Test
    void aHeaderIsNeverPutToTheWrongPartition() {
        partition("gpt", 512);
        sh(FORMAT + "1; " + FORMAT
                + "2; cryptview header backup disk one --partition 1; head -c 4K /dev/zero | put disk 1M");
        String before = sh("sum disk");
        refused(1, "add --partition N", "cryptview mount disk m --header one -d key");
        assertThat(run("cryptview header restore disk one --force").err()).contains("not the header of that partition");
        refused(
                1,
                "the image is empty",
                "cryptview encrypt - disk --partition 2 --type luks1 --force -d key \"${quick[@]}\"");
        assertThat(sh("sum disk")).isEqualTo(before);
    }

    @Test
    void anOddPartitionGetsSectorsThatFillIt() {
        assertThat(sh("""
                truncate -s 32M disk; echo 2048,51201 | sfdisk -q disk; noise 64K >data
                cryptview encrypt data disk --partition 1 -d key "${quick[@]}"; cryptview info disk --json
                """)).contains("\"sectorSize\": 512");
        refused(
                1,
                "not a whole number of sectors",
                "cryptview format disk --partition 1 --sector-size 4096 --force -d key");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            mkfs.ext4 -q c 4M                             | an ext2, ext3 or ext4 file system, unencrypted
            truncate -s 4M c; mkntfs -qFf c               | an NTFS file system
            mkfs.vfat -C c 4096                           | a FAT file system
            truncate -s 4M c; mkfs.exfat c                | an exFAT file system
            truncate -s 300M c; mkfs.xfs -q c             | an XFS file system
            truncate -s 120M c; mkfs.btrfs -q c           | a Btrfs file system
            truncate -s 4M c; pvcreate "$(losetup -f --show c)" | an LVM physical volume
            """)
    void otherThingsAreNamed(String making, String name) {
        sh(making);
        refused(1, "it is " + name, "cryptview info c");
    }

    @Test
    @Quick
    void aCommandForLuksOffersNoOtherType() {
        assertThat(run("noise 1M >c; cryptview verify c -d key").err())
                .contains("only for LUKS", "--header")
                .doesNotContain("--type");
    }

    @Test
    void aPlainVolumeWarnsOfAWrongKey() {
        String options = " --type plain -c aes-xts-plain64 -s 256 --hash sha256";
        sh("mkfs.ext4 -q fs 4M; cryptview encrypt fs c <key" + options);
        assertThat(succeeds("cryptview mount c m -r <key" + options).err()).isEmpty();
        assertThat(succeeds("echo wrong | cryptview mount c n -r" + options).err())
                .contains("may be wrong");
    }
}
