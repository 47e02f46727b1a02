package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** The main job. */
@LittleCryptography
class MountTest extends ShellTest {
    @Test
    void anExt4SurvivesRemounting() {
        format("--size 96M");
        assertThat(sh("""
                cp -a "$ROOT"/*/src/main/java "$ROOT/fuse-mount/target/lib" "$(mkdir tree && echo tree)"
                cryptview mount c m -d key
                mkfs.ext4 -q m/volume.img
                mkdir fs; mount -o loop m/volume.img fs
                cp -a tree fs
                umount fs; cryptview unmount m
                cryptview mount c m -d key -r
                e2fsck -fn m/volume.img >&2
                mount -o loop,ro m/volume.img fs
                diff -r tree fs/tree
                find fs/tree -type f | wc -l
                """)).asInt().isGreaterThan(100);
    }

    @Test
    void fioVerifiesUnalignedWritesFromFourJobs() {
        format("--size 32M");
        assertThat(sh("""
                cryptview mount c m -d key
                fio --name=mixed --filename=m/volume.img --rw=randwrite --bsrange=100-70000 --bs_unaligned --direct=1 \\
                  --numjobs=4 --size=8000003 --offset_increment=8000003 --verify=crc32c --group_reporting
                """)).contains("jobs=4): err= 0", "READ:");
    }

    @Test
    void theFileIsPrivateAndOfFixedSize() {
        format("--size 1M");
        assertThat(sh("cryptview mount c m -d key; ls -A m; stat -c '%a %s' m/volume.img"))
                .isEqualTo("volume.img\n600 1048576");
        assertThat(run("truncate -s 0 m/volume.img").err()).contains("not permitted");
        assertThat(run("echo more >>m/volume.img").err()).contains("No space left");
        assertThat(run("printf 1234 | put m/volume.img 1048574").err()).contains("No space left");
        assertThat(sh("not touch m/other; not rm m/volume.img; stat -c %s m/volume.img"))
                .isEqualTo("1048576");
        assertThat(sh("cat state/cryptview/daemon.log")).contains("write failed: cannot write 5 bytes at 1048576");
    }

    @Test
    void aReadOnlyMountChangesNothing() {
        format("--size 1M");
        String before = sh("sum c; stat -c %y c");
        assertThat(sh("cryptview mount c m -d key --read-only; stat -c %a m/volume.img"))
                .isEqualTo("400");
        assertThat(run("echo x | put m/volume.img").err()).contains("Read-only file system");
        assertThat(run("mount -i -o remount,rw m; echo x | put m/volume.img").err())
                .contains("Input/output error");
        assertThat(sh("umount m; sum c; stat -c %y c")).isEqualTo(before);
    }

    @Test
    void statusShowsTheMountUntilItIsGone() {
        format("--size 1M");
        String pid = sh("cryptview mount c m -d key; daemon_of m");
        assertThat(sh("cryptview status m --json | tr -d ' \\n'"))
                .contains("\"container\":\"" + folder + "/c\"", "\"state\":\"active\"", "\"pid\":" + pid);
        assertThat(sh("cryptview status")).contains(folder + "/m/volume.img");
        sh("cryptview unmount m/; has_ended " + pid);
        refused(1, "nothing of cryptview's is mounted at m", "cryptview status m");
        refused(1, "nothing of cryptview's is mounted at m", "cryptview unmount m");
    }

    @Test
    void inTheForegroundItStaysUntilUnmounted() {
        format("--size 1M");
        assertThat(sh("""
                exec cryptview mount c m -d key --foreground 2>log &
                eventually test -r m/volume.img
                test "$(daemon_of m)" = $!
                cryptview unmount m
                wait $!
                cat log
                """)).contains("mounted " + folder + "/c").endsWith("unmounted");
    }

    @Test
    void aBlockDeviceIsFormattedAndMounted() {
        assertThat(sh("""
                truncate -s 20M disk; noise 1M >data
                device=$(losetup -f --show disk)
                cryptview format "$device" -d key "${quick[@]}"
                cryptview mount "$device" m -d key
                put m/volume.img <data
                cryptview unmount m
                losetup -d "$device"
                eventually cryptview decrypt disk plain -d key
                get plain 0 1M | sum
                """)).isEqualTo(sh("sum data"));
    }
}
