package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code status} and {@code unmount} say when a layer has died, hangs or is held, and what a mount leaves. */
@LittleCryptography
class EndingTest extends ShellTest {
    private static final String KILL = "pid=$(daemon_of m); kill -9 $pid; eventually has_ended $pid; ";

    @ParameterizedTest
    @ValueSource(strings = {"--fs f", "--loop"})
    void aDaemonThatDiedUnderAWritableLayerIsReported(String layer) {
        assertThat(sh("vault c; cryptview mount c m -d key " + layer + "; " + KILL + "cryptview status m"))
                .containsPattern("/dev/loop[0-9]+ \\(stale\\)");
        String hint = layer.equals("--loop") ? "mount the file system again" : "open the container as before";
        refused(1, "writes may be lost\nhint: " + hint, "cryptview unmount m");
        sh("eventually nothing_is_left");
    }

    @Test
    void underAReadOnlyOneNothingWasLost() {
        sh("vault c; cryptview mount c m -d key --fs f -r; " + KILL
                + "cryptview unmount f; eventually nothing_is_left");
    }

    /** It makes a folder, since after a file is closed fuse2fs writes its superblock word by word, and a kill would tear that. */
    @Test
    void anOrdinaryUsersDriverOrDaemonThatDiedIsReported() {
        assertThat(withUsers("""
                vault c; named() { user readlink m/.cryptview | grep -oP "\\b$1=\\K[0-9]+"; }
                for victim in driver pid; do
                  cv mount c m -d key --fs f --driver "$([[ $victim == pid ]] && echo builtin || echo fuse2fs)"; user mkdir f/$victim
                  pid=$(named $victim); kill -9 $pid; eventually has_ended $pid
                  cv status m --json | tr -d ' \\n'; not cv unmount m 2>&1; not is_mounted f; not is_mounted m
                done
                """))
                .containsSubsequence(
                        "\"state\":\"broken\"",
                        "\"kind\":\"fileSystem\"",
                        "\"state\":\"stale\"",
                        "driver had died, so the latest writes may be lost",
                        "\"state\":\"stale\"",
                        "daemon had died");
    }

    @Test
    void openClearsUpAfterADeadDriverAndTheHintSuitsTheFileSystem() {
        assertThat(withUsers("""
                truncate -s 8M image; mkntfs -qFf image 2>/dev/null; seal image c; echo user_allow_other >/etc/fuse.conf
                kill_driver() { pid=$(user readlink run/cryptview/*/.cryptview | grep -oP '\\bdriver=\\K[0-9]+'); kill -9 $pid; eventually has_ended $pid; }
                cv open c f -d key; kill_driver; cv open c f -d key 2>&1; user touch f/new
                kill_driver; not cv close f 2>&1; nothing_is_left
                """))
                .containsSubsequence("an earlier mount at f is now unmounted", "for NTFS", "chkdsk")
                .doesNotContain("e2fsck");
    }

    @Test
    void aStoppedDaemonIsNamedAndWaitedForAloud() {
        format("--size 1M");
        assertThat(sh("""
                cryptview mount c m -d key; pid=$(daemon_of m); kill -STOP $pid
                cryptview status m | grep state; cryptview unmount m 2>said &
                eventually grep -q 'still waiting for the daemon' said; kill -CONT $pid; wait $!; nothing_is_left
                """)).endsWith("unresponsive");
    }

    @ParameterizedTest
    @ValueSource(strings = {"cv", "cryptview"})
    void aCopyInAnotherNamespaceIsNamedAndNothingIsLost(String program) {
        assertThat(withUsers("""
                vault c; %1$s mount c m -d key --fs f; user sh -c 'echo kept >f/note'
                unshare -m sleep 100 & eventually grep -qx sleep /proc/$!/comm
                %1$s unmount m 2>said || echo $?; grep -c "namespace of process $! (sleep) still has a copy" said
                kill $!; killed wait $!; %1$s unmount m
                cryptview decrypt c plain -d key; debugfs -R 'cat note' plain
                """.formatted(program))).isEqualTo("5\n1\nkept");
    }

    @Test
    void aCopyOfTheFileAloneIsNamedToo() {
        format("--size 1M");
        sh("cryptview mount c m -d key; unshare --mount sleep 100 & eventually grep -qx sleep /proc/$!/comm");
        refused(5, "(sleep) still has a copy", "cryptview unmount m");
        assertThat(sh("cryptview status m")).containsPattern("(?s)state +elsewhere\n.*pid +[0-9]+\nheld by +[0-9]+");
        assertThat(sh("cryptview status --json")).contains(folder + "/m/volume.img");
    }

    /** Linux hands out the lowest free number, so the other namespace mounts until it has the one that the files had. */
    @Test
    void aSlowCloseDoesNotBlameTheMountThatGetsOurDeviceNumber() {
        assertThat(sh("""
                vault c; mkdir other; mkfifo number
                unshare --mount sh -c 'read n <number; while mount -t tmpfs none other && [ "$(mountpoint -d other | cut -d: -f2)" -lt "${n#*:}" ]; do :; done; exec sleep 100' &
                innocent=$!; is_apart() { [[ $(readlink /proc/$innocent/ns/mnt) != "$(readlink /proc/$$/ns/mnt)" ]]; }; eventually is_apart
                nbdkit --unix "$PWD/s" --pidfile "$PWD/pid" file c; cryptview open "nbd+unix:///?socket=$PWD/s" f -d key --driver builtin
                ours=$(mountpoint -d f); ls f >&2; kill -STOP "$(<pid)"; cryptview close f 2>said & closing=$!
                is_free() { ! test -e "/sys/class/bdi/$ours"; }; eventually is_free
                echo "$ours" >number; eventually grep -qx sleep /proc/$innocent/comm
                sleep 5; kill -CONT "$(<pid)"; wait $closing; grep -q 'still waiting' said; cat said
                """)).doesNotContain("has a copy");
    }

    /** A mount(8) that waits holds the command at its last step. */
    @ParameterizedTest
    @ValueSource(strings = {"INT", "KILL"})
    void anInterruptedMountLeavesNothingOpen(String signal) {
        sh("""
                vault c; mkdir slow; set -m
                printf '#!/bin/sh\\n: >%%s/begun; sleep 1; exec %%s "$@"' "$PWD" "$(command -v mount)" >slow/mount; chmod +x slow/mount
                PATH=$PWD/slow:$PATH exec cryptview mount c m -d key --fs f --log-file log &
                eventually test -e begun; kill -%s $!; killed wait $!
                eventually grep -q unmounted log; nothing_is_left
                """.formatted(signal));
    }

    @Test
    void aPlainUmountOfTheFilesFreesTheDeviceUnlessThatWasAskedFor() {
        sh("""
                vault c; is_attached() { losetup -l | grep -F "$PWD/"; }
                cryptview mount c m -d key --fs f; is_attached; umount f; eventually not is_attached; umount m
                eventually cryptview mount c m -d key --fs f --loop; umount f; is_attached; cryptview unmount m; nothing_is_left
                """);
    }

    /** The flag PF_MEMALLOC_NOIO shows it. Linux grants it only with CAP_SYS_RESOURCE, which not every root has. */
    @Test
    void theDaemonAsksToBeAnIoFlusherAndEveryThreadIsOneWhereThatIsAllowed() {
        String allowed = sh("echo $((0x$(awk '/CapEff/ {print $2}' /proc/self/status) >> 24 & 1))");
        assertThat(sh("""
        vault c; strace -f --seccomp-bpf -e prctl -o calls cryptview mount c m -d key --fs f &
        eventually test -e f/hello; grep -c 'PR_SET_IO_FLUSHER, 1' calls
        { cat /proc/$(daemon_of m)/task/*/stat || true; } | awk '{sub(/.*[)] /, ""); print int($7 / 2^19) % 2}' | sort -u
        """)).isEqualTo("2\n" + allowed);
    }
}
