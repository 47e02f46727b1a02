package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the commands do with an ext4 that a crash has left. */
@LittleCryptography
class CrashRecoveryTest extends ShellTest {
    /** Leaves "image" as it is while Linux has it mounted. The options are for mkfs. Only its journal has the file "new". */
    private static final String CRASH = """
            crash() {
              mkfs.ext4 -q -b 4096 -E root_owner=65534:65534 "$@" live 32M >&2; mkdir l; mount -o loop live l
              touch l/old; sync l; echo synced >l/new; sync l/new; cp live image; umount l
            }
            """;

    @ParameterizedTest
    @ValueSource(strings = {"cv", "cryptview"})
    void aReaderSeesAllThatWasSyncedAndChangesNoByte(String program) {
        assertThat(withUsers(CRASH + """
                crash; seal image c; before=$(sum c)
                %1$s open c f -d key -r 2>&1; user cat f/new; %1$s close f; nothing_is_left
                %1$s extract c out -d key 2>&1; cat out/new; test "$(sum c)" = "$before"
                """.formatted(program)))
                .containsSubsequence("replayed in memory", "synced", "replayed in memory", "synced")
                .doesNotContain("may be missing");
    }

    @Test
    void recoveryNeedsNoE2fsck() {
        assertThat(withUsers(CRASH + """
                crash -O orphan_file; seal image c; mount --bind /dev/null "$(command -v e2fsck)"
                cv open c f -d key 2>&1; user sh -ec 'cat f/new; : >f/more'; cv close f
                """)).matches(".*cryptview has replayed its journal\nsynced");
    }

    @Test
    void fastCommitsAreLeftToE2fsckAndAReaderWarnsOfThem() {
        assertThat(withUsers(CRASH + """
                crash -O fast_commit; seal image c
                cv open c f -d key -r 2>&1; user ls f | xargs; cv close f
                cv open c f -d key 2>&1; user sh -ec 'cat f/new; echo more >f/more'; cv close f
                cryptview decrypt c plain -d key; e2fsck -fn plain >&2; mount -o loop plain l; cat l/more; umount l
                """))
                .containsSubsequence(
                        "does not read the fast commits", "lost+found old\n", "e2fsck has replayed", "synced\nmore");
    }

    @Test
    void thoseThatE2fsckWouldSpoilAreLeftToLinux() {
        assertThat(withUsers("""
                mkfs.ext4 -q -b 4096 -O fast_commit live 32M >&2; mkdir l; mount -o loop live l
                touch l/old; sync l; echo a >l/gone; sync l/gone; rm l/gone; echo b >l/new; sync l/new; cp live image; umount l; seal image c
                not cv open c f -d key 2>&1; cryptview open c f -d key; ls f | xargs; cryptview close f
                cryptview decrypt c plain -d key; e2fsck -fn plain >&2
                """))
                .containsSubsequence("fast commits wrongly", "open it once as root", "lost+found new old");
    }

    @Test
    void aDamagedJournalIsOnlyRead() {
        assertThat(withUsers(CRASH + """
                crash; printf x | put image $(($(debugfs -R 'bmap <8> 1' image) * 4096 + 4000)); seal image c; before=$(sum c)
                cv open c f -d key 2>&1; not user touch f/more 2>&1; cv close f
                cv open c f -d key --driver fuse2fs 2>&1; not user touch f/more; cv close f; test "$(sum c)" = "$before"
                """))
                .containsSubsequence(
                        "read-only: the file system is damaged: its journal has a descriptor",
                        "copy the container",
                        "Read-only file system",
                        "its journal has a descriptor");
    }

    /** The container is sparse, and the folders' blocks have no room in it yet. */
    @ParameterizedTest
    @ValueSource(strings = {"cv", "cryptview"})
    void onAFullDiskTheHintIsToMakeRoomWhichLosesNothing(String program) {
        assertThat(withUsers("""
                mkdir disk; mount -t tmpfs -o size=30M,uid=65534 none disk; cv create disk/c --size 64M -d key "${quick[@]}" 2>/dev/null
                cv open disk/c f -d key; mount -o remount,size="$(du -k disk/c | cut -f1)k" disk
                user sh -ec 'mkdir f/d; ln -s kept f/d/link; sync f'; cv close f 2>/dev/null || true
                not %1$s open disk/c f -d key 2>&1; not is_mounted f
                %1$s open disk/c f -d key -r 2>/dev/null; %2$s readlink f/d/link; %1$s close f
                mount -o remount,size=64M disk; %1$s open disk/c f -d key 2>/dev/null; %2$s readlink f/d/link; %1$s close f
                cryptview decrypt disk/c image -d key; e2fsck -fn image >&2
                """.formatted(program, program.equals("cv") ? "user" : "")))
                .containsSubsequence("has run full", "make room", "kept\nkept")
                .doesNotContain("fsck", "own tool");
    }

    /** Lost+found is gone, and a repair would find no room in the container for a new one. */
    @Test
    void aCheckThatFindsDamageOnAFullDiskSuggestsNoRepair() {
        assertThat(withUsers("""
                mkdir disk; mount -t tmpfs -o size=40M,uid=65534 none disk
                cv create disk/c --size 64M --fs-type ext2 -d key "${quick[@]}" 2>/dev/null; cv mount disk/c m -d key
                printf 'link lost+found kept\\nunlink lost+found\\nssv state 0\\n' | user debugfs -w m/volume.img >&2; cv unmount m
                mount -o remount,size="$(du -k disk/c | cut -f1)k" disk; not cv open disk/c f -d key 2>said; grep ^hint said
                """)).contains("make room").doesNotContain("fsck");
    }
}
