package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code --loop} and {@code --fs}. */
@LittleCryptography
class LayersTest extends ShellTest {
    private static final String NOTHING_IS_LEFT = "nothing_is_left";

    private void makeExt4(int blockSize) {
        sh("mkfs.ext4 -q -b " + blockSize
                + " fs 16M; cryptview encrypt fs c --sector-size 4096 -d key \"${quick[@]}\"");
    }

    @Test
    void theDeviceHasDirectIoAndTheVolumesSectors() {
        format("--size 16M");
        assertThat(sh("""
                device=$(cryptview mount c m -d key --loop)
                losetup -nO DIO,LOG-SEC,RO "$device" | xargs
                echo kept | put "$device"
                cryptview unmount m
                cryptview decrypt c plain -d key; head -n1 plain
                """ + NOTHING_IS_LEFT)).isEqualTo("1 4096 0\nkept");
    }

    @Test
    void eitherFolderUndoesTheWholeChain() {
        makeExt4(1024);
        assertThat(sh("""
                cryptview mount c m -d key --fs files; echo kept >files/note
                findmnt -no VFS-OPTIONS files; cryptview status files
                """)).contains("rw,nosuid,nodev", "/dev/loop", folder + "/files", folder + "/m/volume.img");
        String pid = sh("cd files; sleep 100 & echo $!");
        refused(5, "process " + pid, "cryptview unmount m");
        assertThat(sh("kill " + pid + """
                ; cryptview unmount files
                cryptview mount c m -d key --fs files -r; cat files/note; not touch files/other
                cryptview unmount m
                """ + NOTHING_IS_LEFT)).isEqualTo("kept");
    }

    /** As under 'docker stop': the daemon is process 1 of its own namespace. */
    @Test
    void sigtermAsProcessOneLosesNothing() {
        makeExt4(4096);
        assertThat(sh("""
                unshare --mount --pid --fork --mount-proc cryptview mount c m -d key --fs files -f 2>log &
                inside() { nsenter -at "$(pgrep -P $!)" "$@"; }
                eventually inside test -d "$PWD/files/lost+found"
                noise 2M >data; inside cp "$PWD/data" "$PWD/files"
                kill "$(pgrep -P $!)"; wait $!
                cryptview decrypt c plain -d key; e2fsck -fn plain >&2; debugfs -R 'cat data' plain | sum
                """ + NOTHING_IS_LEFT)).isEqualTo(sh("sum data"));
    }

    /** Docker gives a container no loop device, and podman hides /sys/dev. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            mount -t tmpfs none /dev; mknod /dev/null c 1 3; mknod /dev/fuse c 10 229 | fuse.ext4
            mount -t tmpfs none /sys/dev                                              | ext4
            """)
    void aContainersRootReachesTheFilesToo(String surroundings, String type) {
        makeExt4(4096);
        assertThat(sh("""
                unshare --mount sh -ec '%s
                  cryptview mount c m -d key --fs files; echo kept >files/note; findmnt -no FSTYPE files
                  cryptview unmount m'
                cryptview decrypt c plain -d key; debugfs -R 'cat note' plain
                """.formatted(surroundings) + NOTHING_IS_LEFT)).isEqualTo(type + "\nkept");
    }

    @Test
    void aFailedStepUndoesTheEarlierOnes() {
        format("--size 16M");
        refused(1, "no file system is found", "cryptview mount c m -d key --fs files --loop");
        sh("rm c; mkfs.ext4 -q fs 16M; noise 64K | put fs 2K; cryptview encrypt fs c -d key \"${quick[@]}\"");
        refused(1, "cannot mount an ext2", "cryptview mount c m -d key --fs files --loop");
        sh("test ! -e m; test ! -e files; " + NOTHING_IS_LEFT);
    }

    @Test
    void writesThatFailBehindTheCacheAreReportedByUnmount() {
        sh("""
                mkdir small; mount -t tmpfs -o size=12M none small
                cryptview format small/c --size 64M -d key "${quick[@]}"
                cryptview mount small/c m -d key; mkfs.ext4 -q m/volume.img; cryptview unmount m
                cryptview mount small/c m -d key --fs files; noise 20M >files/large
                """);
        refused(1, "unmounted, but", "cryptview unmount files");
        sh("not is_mounted m");
    }

    @Test
    void aDeviceThatAnotherIsBuiltOnStaysAsItIs() {
        format("--size 1M");
        String device = sh("cryptview mount c m -d key --loop");
        String stacked = sh("losetup -f --show " + device);
        refused(5, stacked + " (on " + device + ")", "cryptview unmount m");
        assertThat(sh("losetup -nO AUTOCLEAR " + device + "; losetup -d " + stacked + "; cryptview unmount m"))
                .isEqualTo("0");
    }

    @Test
    void ntfsIsMountedForRootAlone() {
        assertThat(sh("""
                truncate -s 8M fs; mkntfs -qFf fs 2>/dev/null; cryptview encrypt fs c -d key "${quick[@]}"
                cryptview mount c m -d key --fs files; echo kept >files/note; stat -c %a files
                cryptview unmount files
                cryptview decrypt c plain -d key; ntfscat plain note
                """ + NOTHING_IS_LEFT)).isEqualTo("700\nkept");
    }
}
