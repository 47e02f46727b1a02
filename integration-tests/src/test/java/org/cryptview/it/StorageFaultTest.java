package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code status} and {@code close} do and say when the disk or the server beneath an open container fails. */
@LittleCryptography
class StorageFaultTest extends ShellTest {
    /** After {@code pull}, its file system fails every request, as it does without its device. */
    private static final String STICK = """
            vault c; mkfs.ext4 -q stick 64M >&2; mkdir usb; mount -o loop stick usb; cp -p c usb/c
            pull() { sync -f usb; xfs_io -x -c shutdown usb; }
            """;

    @ParameterizedTest
    @ValueSource(strings = {"cv", "cryptview"})
    void aPulledStickIsNoDeletedFile(String program) {
        assertThat(withUsers(STICK + """
                %1$s open usb/c f -d key 2>/dev/null; user sh -c 'echo kept >f/note; sync f/note'
                pid=$(%1$s status f | awk '$1 == "pid" {print $2}')
                pull; cp stick again; umount -l usb
                %1$s status f 2>&1; not %1$s close f 2>&1; eventually has_ended $pid; not is_mounted f
                mount -o loop again usb; cryptview open usb/c f -d key >&2; cat f/note; cryptview close f
                """.formatted(program)))
                .containsSubsequence(
                        "usb/c is no longer mounted: close the container",
                        "unmounted, but the last writes may not be on disk",
                        "usb/c is no longer mounted: plug it in",
                        "kept")
                .doesNotContain("deleted", "replaced", "fsck", "run/cryptview");
    }

    @Test
    void aDeletedFileWhoseDiskFailsBeforeItIsRescuedStillCloses() {
        assertThat(sh(STICK + """
                cryptview open usb/c f -d key --driver builtin; pid=$(daemon_of run/cryptview/*); echo lost >f/note; sync f/note
                fallocate -l "$(($(df -B1 --output=avail usb | tail -n1) - 65536))" usb/filler; rm usb/c
                not cryptview close f 2>&1; is_mounted f; pull; umount -l usb
                not cryptview close f 2>&1; eventually has_ended $pid; not is_mounted f
                """))
                .containsSubsequence(
                        "it stays open", "usb/c was deleted", "unmounted, but the last writes may not be on disk")
                .doesNotContain("fsck");
    }

    /** On NFS, a full disk shows when a file is synced. */
    @Test
    void aDeletedFileWaitsForRoomThoughASyncHasFailedForLackOfIt() {
        assertThat(sh("""
                vault c; mkdir small; mount -t tmpfs -o size=64M none small; cp c small; cryptview mount small/c m -d key; pid=$(daemon_of m)
                echo kept | put m/volume.img; sync m/volume.img
                strace -fp $pid -o /dev/null -e trace=fdatasync -e inject=fdatasync:error=ENOSPC 2>said & eventually grep -q attached said
                not sync m/volume.img; kill $!; wait $! || true
                not dd if=/dev/zero of=small/filler bs=1M 2>/dev/null; rm small/c; umount m; sleep 3; not has_ended $pid
                rm small/filler; eventually has_ended $pid; cryptview decrypt small/c.rescued-* plain -d key; head -n1 plain
                """)).isEqualTo("kept");
    }

    @Test
    void aFullDiskIsNamedWhetherTheDaemonLivesOrNot() {
        assertThat(sh("""
                mkdir small; mount -t tmpfs -o size=30M none small; cryptview create small/c --size 64M -d key "${quick[@]}" 2>/dev/null
                cryptview open small/c f -d key --driver builtin 2>/dev/null; not dd if=/dev/zero of=f/big bs=1M conv=fsync 2>/dev/null
                cryptview status f --json 2>/dev/null | grep storageFault; not cryptview close f 2>&1
                cryptview mount small/c m -d key --loop >&2; pid=$(daemon_of m); kill -9 $pid; eventually has_ended $pid
                not cryptview close m 2>&1
                """))
                .containsSubsequence(
                        "\"storageFault\": \"full\"",
                        "small/c has run full: make room",
                        "the daemon had died",
                        "small/c has run full: make room")
                .doesNotContain("fsck");
    }

    @Test
    void aLostServerIsNamed() {
        sh("""
                vault c; nbdkit --unix "$PWD/s" --pidfile "$PWD/pid" file c; cryptview open "nbd+unix:///?socket=$PWD/s" f -d key
                echo lost >f/note; kill -9 "$(<pid)"
                """);
        refused(1, "out of reach: bring it back, and then open the container as before\n", "cryptview close f");
    }
}
