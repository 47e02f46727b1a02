package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What an ordinary user sees of the built-in driver for ext2, ext3 and ext4. */
@LittleCryptography
class BuiltInDriverTest extends ShellTest {
    @Test
    void aVaultNeedsNoOtherProgramAndEnforcesItsModes() {
        assertThat(withUsers("""
                mount --bind /dev/null "$(command -v fuse2fs)"; cv create c --size 16M -d key "${quick[@]}"; cv open c f -d key 2>&1
                user sh -ec 'echo precious >f/a; chmod 444 f/a; chattr +d f/a; lsattr f/a | cut -c7'
                not user sh -c 'echo oops >f/a' 2>&1; not user chown root f/a 2>&1; not user chattr +i f/a 2>&1; not other ls f
                findmnt -no FSTYPE f; cv status f --json; cv close f; nothing_is_left
                """))
                .containsSubsequence(
                        "d\n",
                        "Permission denied",
                        "not permitted",
                        "not permitted",
                        "fuse.ext4",
                        "volume.img",
                        "active")
                .doesNotContain("warning");
    }

    @Test
    void onAnotherSystemsDiskTheUserActsAsRoot() {
        assertThat(withUsers("""
                mkdir -m 700 tree tree/root; echo secret >tree/root/note; chmod 400 tree/root/note; echo a >tree/fixed
                mkfs.ext4 -q -d tree image 16M >&2; debugfs -w -R 'sif fixed flags 0x80010' image >&2; seal image c; cv open c f -d key
                user sh -ec 'echo more >>f/root/note; cp f/root/note f/copy; chown root f/copy; cat f/copy; stat -c "%U %a" f/copy'
                not user rm -f f/fixed 2>&1; cv close f
                """)).matches("secret\nmore\nroot 400\n.*not permitted");
    }

    @Test
    void changesAreCommittedUnaskedAndWhatWasDeletedWhileOpenIsFreedAfterACrash() {
        assertThat(withUsers("""
                vault c; cv mount c m -d key --fs f; before=$(user stat -fc %f f)
                user sh -c 'head -c 1M /dev/zero >f/gone; exec 3<f/gone; rm f/gone; : >f/unsynced; while :; do : >f/busy; sleep 0.1; done' 2>&- &
                is_committed() { user debugfs -R 'stat unsynced' m/volume.img 2>&1 | grep -c Inode: >/dev/null; }
                eventually is_committed; user dumpe2fs -h m/volume.img 2>&1 | grep -oE 'needs_recovery|First orphan'
                kill -9 "$(user readlink m/.cryptview | sed 's/pid=\\([0-9]*\\).*/\\1/')" $!; pkill -f 'f/unsynced' || true
                not cv close f; cv open c f -d key 2>&1; user ls f; test "$(user stat -fc %f f)" = "$before"; cv close f
                """))
                .containsSubsequence("needs_recovery", "First orphan", "replayed its journal", "unsynced");
    }

    /** The orphan file is the default of e2fsprogs 1.47. A replay alone leaves its flag set, with which we would not write. */
    @Test
    void whatLinuxLeftInACrashWithAnOrphanFileOpensForWriting() {
        assertThat(sh("""
                mkfs.ext4 -q -O orphan_file live 32M >&2; mkdir l; mount -o loop live l; before=$(stat -fc %f l)
                noise 1M >l/gone; exec 3<l/gone; rm l/gone; touch l/synced; sync l; cp live image; exec 3<&-; umount l; seal image c
                chmod 700 .; cryptview mount c m -d key --fs f --driver builtin 2>&1; touch f/new; test "$(stat -fc %f f)" = "$before"; ls f | xargs
                cryptview close f; cryptview decrypt c plain -d key; e2fsck -fn plain >&2
                """)).matches(".*replayed its journal\nlost.found new synced");
    }

    @Test
    void withoutAJournalItIsNotCleanWhileItIsOpen() {
        assertThat(sh("""
                cryptview create c --size 16M --fs-type ext2 -d key "${quick[@]}"; state() { dumpe2fs -h "$1" 2>&1 | sed -n 's/.*state: *//p'; }
                cryptview mount c m -d key --fs f --driver builtin; state m/volume.img; umount f
                is_closed() { test "$(state m/volume.img)" = clean; }; eventually is_closed; state m/volume.img; cryptview unmount m
                """)).isEqualTo("not clean\nclean");
    }

    @Test
    void aFullFileSystemTakesWhatFitsAndHasRoomAgainAtOnceAfterADeletion() {
        assertThat(withUsers("""
                vault c; noise 20M >data; cv open c f -d key
                for round in 1 2 3; do
                  not user cp data f/big 2>&1; user cmp -n "$(user stat -c %s f/big)" data f/big; user stat -fc %a f
                  user touch f/empty; not user mkdir f/folder; user rm f/big
                done
                cv close f; cryptview decrypt c image -d key; e2fsck -fn image >&2
                """)).matches("(.*No space left on device\n0\n?){3}");
    }

    @Test
    void aPreallocationThatFindsTooLittleRoomShowsWhatItHasTakenAndZeroesNothing() {
        assertThat(sh("""
                vault c; cryptview open c f -d key --driver builtin; stat -c %s f/hello; not fallocate -l 1G f/hello
                echo $(($(stat -c %s f/hello) > 8000000)); not fallocate -z -l 1G f/hello; dd if=f/hello iflag=direct bs=4K count=1 | head -n1
                """)).isEqualTo("6\n1\nhello");
    }

    @Test
    void aKillAfterATruncationLeavesTheOldFileOrTheNew() {
        assertThat(sh("""
                vault c; cryptview mount c m -d key --fs f --driver builtin; noise 8K | tee old >f/file; sync f/file
                truncate -s 100 f/file; kill -9 "$(daemon_of m)"; not cryptview close f
                cryptview open c f -d key; cmp -n "$(stat -c %s f/file)" old f/file; stat -c %s f/file; cryptview close f
                """)).isIn("100", "8192");
    }

    @ParameterizedTest
    @ValueSource(strings = {"quota", "inline_data", "bigalloc"})
    void aFeatureThatWeDoNotWriteIsOnlyRead(String feature) {
        assertThat(sh("""
                mkdir -p tree/small; seq 40 >tree/small/short; noise 300K >tree/long; ln -s "$(printf %%070d 1)" tree/link
                mkfs.ext4 -q -O %s -d tree image 32M >&2; seal image c; before=$(sum c)
                cryptview open c f -d key --driver builtin 2>&1; diff -r --no-dereference -x lost+found tree f; not touch f/new 2>&1
                cryptview close f; test "$(sum c)" = "$before"
                """.formatted(feature)))
                .containsSubsequence(
                        "read-only: cryptview does not write to a file system with the feature " + feature,
                        "Linux's own driver does, for root",
                        "Read-only file system");
    }

    @Test
    void fuse2fsWritesOnlyWhenItIsAskedForAndItsFaultsAreNamed() {
        assertThat(withUsers("""
                mkfs.ext4 -q -O quota -E root_owner=65534:65534 image 16M >&2; seal image c
                cv open c f -d key 2>said; not grep fuse2fs said; not user touch f/a 2>&1; cv close f
                cv open c f -d key --driver fuse2fs 2>&1; user sh -c 'echo written >f/a; cat f/a'; cv close f
                """))
                .containsSubsequence(
                        "Read-only file system", "fuse2fs writes no journal", "quotas will be wrong", "written");
    }

    @ParameterizedTest
    @CsvSource({"shared_blocks, create --from", "read-only, tune2fs -O ^read-only", "encrypt, --driver builtin"})
    void fuse2fsNeverWritesWhereLinuxWouldNot(String feature, String advice) {
        assertThat(withUsers("""
                vault c; debugfs -w -R 'feature %s' c.plain >&2; seal c.plain c; before=$(sum c)
                cv open c f -d key --driver fuse2fs 2>&1; user cat f/hello; not user touch f/a 2>&1; cv close f; test "$(sum c)" = "$before"
                """.formatted(feature)))
                .containsSubsequence("read-only: fuse2fs would write", advice, "hello", "Read-only file system");
    }

    /** Linux makes the folder, with a policy whose key nobody has. */
    @Test
    void aFolderThatFscryptHasLockedIsRefusedAndCanBeMoved() {
        assertThat(withUsers("""
                mkfs.ext4 -q -b 4096 -O encrypt image 16M >&2; mkdir l; mount -o loop image l; mkdir l/locked
                perl -e 'open D, "<", "l/locked"; ioctl D, 0x800c6613, $policy = pack("C4a8", 0, 1, 4, 0, "no key") or die $!'
                umount l; seal image c; cv open c f -d key 2>&1
                not user touch f/locked/a 2>&1; not user setfattr -n user.a -v b f/locked 2>&1
                user sh -ec 'mkdir f/beside; mv f/locked f/beside'; cv close f
                cryptview decrypt c plain -d key; e2fsck -fn plain >&2; mount -o loop plain l; not touch l/beside/locked/a 2>&1; umount l
                """)).matches("(.*Required key not available\n?){3}");
    }

    @Test
    void damageStopsTheWritingAndIsReportedAndRecorded() {
        assertThat(withUsers("""
                mkdir -p tree/d; : >tree/d/bad; vault c; debugfs -w -R 'sif d/bad mode 0' c.plain >&2; seal c.plain c; cv open c f -d key
                user sh -c 'echo earlier >f/kept'; not user cat f/d/bad 2>&1; not user touch f/later 2>&1
                cv status f --json 2>&1; not cv close f 2>&1; nothing_is_left
                cv open c f -d key 2>&1; user cat f/kept; cv close f
                """))
                .containsSubsequence(
                        "Structure needs cleaning",
                        "Read-only file system",
                        "\"fileSystemError\": \"the file system is damaged: inode",
                        "unmounted, but writing had stopped",
                        "e2fsck -f",
                        "read-only: the file system has errors recorded",
                        "earlier");
    }

    @Test
    void aFullDiskBeneathTheContainerLosesNothingThatWasWrittenBefore() {
        assertThat(withUsers("""
                mkdir small; mount -t tmpfs -o size=32M,uid=65534 none small; noise 1M >early
                cv create small/c --size 64M -d key "${quick[@]}" 2>&1; cv open small/c f -d key; user dd if=early of=f/early conv=fsync status=none
                not user dd if=/dev/zero of=f/big bs=1M status=none 2>&1; not user touch f/later 2>&1; not cv close f 2>&1
                mount -o remount,size=128M small; cv open small/c f -d key; user cmp early f/early; cv close f
                cryptview decrypt small/c image -d key; e2fsck -fn image >&2
                """))
                .containsSubsequence(
                        "No space left on device", "Read-only file system", "unmounted, but writing had stopped");
    }

    @Test
    void fstrimFreesTheRoomOfDeletedFiles() {
        assertThat(sh("""
                cryptview create c --size 64M -d key "${quick[@]}"; cryptview open c f -d key --driver builtin --allow-discards
                noise 1M | tee f/kept >kept; noise 30M >f/gone; sync f; rm f/gone; before=$(du -m c | cut -f1); fstrim f
                echo $((before - $(du -m c | cut -f1) >= 29)); cryptview close f
                cryptview open c f -d key --driver builtin; cmp kept f/kept; not fstrim f 2>&1; cryptview close f
                """)).matches("1\n.*not supported");
    }

    @Test
    void aDriverIsChosenByNameOrRefusedWithTheChoices() {
        sh("vault c");
        refused(1, "--driver takes kernel, builtin, fuse2fs, ntfs-3g", "cryptview open c f -d key --driver ext5");
        refused(1, "ntfs-3g does not mount an ext", "cryptview open c f -d key --driver ntfs-3g");
        refused(1, "add --fs FOLDER", "cryptview mount c m -d key --driver builtin");
        assertThat(sh("""
                cryptview mount c m -d key --fs f --driver builtin; losetup -l | not grep -F "$PWD/"; not umount m 2>&1; cryptview close f
                """)).contains("busy");
    }
}
