package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.cryptview.it.harness.Outcome;
import org.junit.jupiter.api.Test;

/** Parts of the plaintext, and parts that an image does not hold whole. */
@LittleCryptography
class InsideTest extends ShellTest {
    /** The image {@code disk}: swap, then two file systems, of which the last is not in whole sectors of 4096 bytes. */
    private static final String DISK = """
            truncate -s 20M disk; printf '2048,2048,S\\n4096,8192\\n20001,8194\\n' | sfdisk -q disk
            mkswap -q "$(truncate -s 1M swap; echo swap)" 2>/dev/null; put disk 1M <swap
            mkdir tree; echo two >tree/name; mkfs.ext4 -q -d tree two 4M >&2; put disk 2M <two
            """;

    @Test
    void theOnlyFileSystemIsTakenAndOneOfSeveralMustBeNamed() {
        Outcome outcome = succeeds(DISK + """
                seal disk c; cryptview mount c m -d key --fs f; cat f/name; stat -c %s m/volume.img; cryptview unmount m
                echo three >tree/name; mkfs.ext4 -q -d tree three 4097K >&2; put disk $((20001 * 512)) <three
                seal disk c --sector-size 4096
                """);
        assertThat(outcome.out()).isEqualTo("two\n4194304\n");
        assertThat(outcome.err()).contains("within the plaintext, using partition 2 (4 MiB, an ext2");
        refused(
                1,
                "several file systems: 2 (4 MiB, an ext2, ext3 or ext4 file system), 3 (",
                "cryptview mount c m -d key --fs f");
        refused(
                1,
                "has no partition 4\nhint: it has 1 (1 MiB, swap space), 2",
                "cryptview decrypt c out -d key --inside 4");
        assertThat(sh("""
                cryptview mount c m -d key --fs f --inside 3; cat f/name; echo kept >f/note; cryptview unmount m
                cryptview mount c m -d key --inside 1; not put m/volume.img </dev/urandom; cryptview unmount m
                cryptview decrypt c whole -d key; cmp -n 1M whole disk; cmp -i 2M -n $((20001 * 512 - (2 << 20))) whole disk
                cryptview decrypt c part -d key --inside 3; e2fsck -fn part >&2; debugfs -R 'cat note' part; stat -c %s part
                """)).isEqualTo("three\nkept\n4195328");
    }

    @Test
    void aPartThatIsCutShortIsReadOnlyAboveAndBelowTheContainer() {
        assertThat(sh(DISK + """
                truncate -s 5M disk; seal disk c; cryptview mount c m -d key --inside 2 2>&1; stat -c '%a %s' m/volume.img
                for type in luks1 luks2; do
                  truncate -s 32M $type; echo 2048,40960 | sfdisk -q $type
                  cryptview format $type --partition 1 --type $type -d key "${quick[@]}"; truncate -s 20M $type
                  cryptview mount $type $type.m -d key 2>&1; stat -c %a $type.m/volume.img
                done
                """))
                .containsSubsequence(
                        "read-only: the image is cut short",
                        "400 3145728",
                        "read-only: the image is cut short",
                        "400",
                        "read-only: the image is cut short",
                        "400");
        assertThat(sh("cryptview info luks2 --json | tr -d ' \\n'"))
                .contains("\"layers\":[{\"kind\":\"partition\",\"name\":\"1\",\"size\":20971520}]", "readOnlyBecause");
    }
}
