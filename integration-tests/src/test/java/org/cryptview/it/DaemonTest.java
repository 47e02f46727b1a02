package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Signals, kills and busy mounts. */
class DaemonTest extends ShellTest {
    @ParameterizedTest
    @ValueSource(strings = {"TERM", "INT", "HUP"})
    void aSignalUnmounts(String signal) {
        format("--size 1M");
        assertThat(sh("""
                set -m; exec cryptview mount c m -d key -f 2>log &
                eventually test -r m/volume.img
                echo kept | put m/volume.img
                kill -%s $!; wait $!
                not is_mounted m
                cryptview decrypt c plain -d key; head -n1 plain
                """.formatted(signal))).isEqualTo("kept");
    }

    @Test
    void underAMountedExt4ItServesUntilThatLetsGo() {
        format("--size 32M");
        String pid = sh("""
                cryptview mount c m -d key --log-file log
                mkfs.ext4 -q m/volume.img; mkdir fs; mount -o loop m/volume.img fs
                daemon_of m
                """);
        refused(5, "(mounted at " + folder + "/fs)", "cryptview unmount m");
        assertThat(sh("""
                kill %1$s
                eventually grep -q 'still serving.*/dev/loop' log
                noise 3M | tee data >fs/data; sync -f fs
                umount fs
                eventually has_ended %1$s; not is_mounted m
                cryptview decrypt c plain -d key; e2fsck -fn plain >&2
                debugfs -R 'cat data' plain | sum
                """.formatted(pid))).isEqualTo(sh("sum data"));
    }

    @Test
    void unmountNamesAProcessThatHoldsTheFile() {
        format("--size 1M");
        String pid = sh("cryptview mount c m -d key; exec 7<m/volume.img; sleep 100 & echo $!");
        refused(5, "process " + pid + " (sleep)", "cryptview unmount m");
        sh("test -r m/volume.img; kill " + pid + "; cryptview unmount m");
    }

    @Test
    void aBindMountIsAHolder() {
        format("--size 1M");
        refused(5, "a bind mount at", "cryptview mount c m -d key; mkdir b; mount --bind m b; cryptview unmount m");
    }

    @Test
    void aDaemonStopsOnItsOwnWorkingFolderAfterThatHasMoved() {
        format("--size 1M");
        sh("""
                mkdir -p p/m; (cd p/m; exec cryptview mount ../../c . -d ../../key -f) 2>log &
                # With no pause, so that the folder moves the moment that the file can be read.
                until test -r p/m/volume.img; do kill -0 $!; done
                mv p q; kill $!; wait $!; not is_mounted q/m
                """);
    }

    @Test
    void aDaemonWithOtherProcessNumbersIsUnmountedToo() {
        format("--size 1M");
        sh("""
                unshare --pid --fork cryptview mount c m -d key -f 2>log &
                eventually test -r m/volume.img
                timeout 25 cryptview unmount m; wait $!
                """);
    }

    @Test
    void aStaleMountIsListedAndCleared() {
        format("--size 1M");
        String kill = "cryptview mount c m -d key; pid=$(daemon_of m); kill -9 $pid; eventually has_ended $pid; ";
        assertThat(sh(kill + "cryptview status m")).containsPattern("state +stale");
        sh(kill + "cryptview unmount m; not is_mounted m");
    }

    @ParameterizedTest
    @ValueSource(strings = {"raw", "qcow2", "loop"})
    void syncedBytesSurviveKills(String format) {
        assertThat(sh(KillRounds.script("3 " + format))).containsPattern("3 kills, [1-9][0-9]* fsyncs");
    }

    @Test
    void oddNamesStayNames() {
        assertThat(sh("""
                name=$'-a, b\\\\c\\nd,allow_other'
                cryptview format --size 1M -d key "${quick[@]}" -- "$name.luks"
                cryptview mount -d key -- "$name.luks" "$name"
                cryptview status --json -- "$name" | grep container
                grep -F "$PWD/" /proc/self/mounts | cut -d' ' -f4 | not grep allow_other
                cryptview unmount -- "$name"
                mv -- "$name.luks" @key; cryptview key test @key -d key
                """)).contains("/-a, b\\\\c\\nd,allow_other.luks", "Unlocked");
    }

    @Test
    void aMountMayHideNothing() {
        format("--size 1M");
        refused(1, "would hide the container", "cryptview mount c . -d key");
        refused(1, "not an empty folder", "mkdir full; touch full/file; cryptview mount c full -d key");
        refused(1, "would destroy c", "cryptview mount c m -d key --log-file c");
    }
}
