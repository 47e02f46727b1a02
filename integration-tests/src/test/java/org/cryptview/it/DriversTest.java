package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.cryptview.formats.BitLockerImage;
import org.cryptview.it.harness.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code --fs}: which driver mounts, what it is kept from, and whose the files are. */
@LittleCryptography
class DriversTest extends ShellTest {
    /** An image that was copied while mounted. It holds "old", and "new" only in its log. */
    private static final String UNCLEAN = """
            unclean() {
              truncate -s "$2" live; "mkfs.$1" -q live >&2; mkdir -p live.m
              mount -o loop live live.m; echo a >live.m/old; umount live.m
              mount -o loop live live.m; echo b >live.m/new; sync live.m/new live.m
              cp --sparse=always live image; umount live.m; seal image c
            }
            """;

    @Test
    void theKernelsRefusalIsFinalAndGivesItsCause() {
        String before = sh("vault c; debugfs -w -R 'feature +FEATURE_I31' c.plain >&2; seal c.plain c; sum c");
        refused(1, "unsupported optional features", "cryptview mount c m -d key --fs f");
        assertThat(sh("nothing_is_left; sum c")).isEqualTo(before);
    }

    @Test
    void aProgramsRefusalGivesItsCause() {
        assertThat(withUsers("""
                vault c; debugfs -w -R 'ssv state 3' c.plain >&2; seal c.plain c
                not cv mount c m -d key --fs f --driver fuse2fs 2>&1; nothing_is_left
                """)).contains("with fuse2fs: Errors detected; running e2fsck is required");
    }

    @Test
    void aFileSystemThatIsLargerThanItsVolumeIsOnlyRead() {
        assertThat(withUsers("""
                vault c; truncate -s -4M c; before=$(sum c)
                not cryptview mount c m -d key --fs f 2>&1; not cv mount c m -d key --fs f 2>&1
                cv mount c m -d key --fs f -r; user cat f/hello; cv unmount m
                test "$(sum c)" = "$before"
                """))
                .containsPattern("(?s)(larger than its volume: it needs 16777216 bytes, and there are 12582912.*){2}")
                .endsWith("hello");
    }

    @ParameterizedTest
    @CsvSource({
        "mkfs.xfs -q, 300M",
        "mkfs.btrfs -q, 120M",
        "mkntfs -qFf, 8M",
        "mkfs.exfat, 8M",
        "mkfs.vfat, 8M",
        "mkfs.vfat -F 32, 64M"
    })
    void everyOtherFileSystemIsMeasuredToo(String mkfs, String size) {
        sh("truncate -s %s image; %s image >&2; truncate -s -4K image; seal image c".formatted(size, mkfs));
        refused(1, "larger than its volume", "cryptview mount c m -d key --fs f");
    }

    @ParameterizedTest
    @CsvSource({"ext3, 32M", "ext4, 32M", "xfs, 300M", "btrfs, 120M"})
    void theKernelOpensAnUncleanFileSystemReadOnlyAsItIs(String type, String size) {
        Outcome outcome = succeeds(UNCLEAN + """
                unclean %s %s; before=$(cksum <c)
                cryptview mount c m -r -d key --fs f --driver kernel; cat f/old; cryptview unmount m
                test "$(cksum <c)" = "$before"
                """.formatted(type, size));
        assertThat(outcome.out()).isEqualTo("a\n");
        assertThat(outcome.err()).contains("the latest changes may be missing");
    }

    @Test
    void fuse2fsSkipsTheJournalToReadAndHasItReplayedToWrite() {
        assertThat(withUsers(UNCLEAN + """
                unclean ext4 32M; before=$(sum c)
                cv mount c m -d key --fs f --driver fuse2fs -r 2>&1; user ls f; cv unmount m; test "$(sum c)" = "$before"
                cv mount c m -d key --fs f --driver fuse2fs 2>&1; user cat f/new; cv unmount m
                """))
                .containsSubsequence("may be missing\nlost+found\nold\n", "cryptview has replayed its journal", "\nb");
    }

    /** As after a crash of fuse2fs: a file has blocks that the bitmap calls free. */
    @ParameterizedTest
    @ValueSource(strings = {"cv", "cryptview"})
    void anExt4ThatIsNotCleanIsCheckedBeforeAnyWrite(String program) {
        assertThat(withUsers("""
                mkdir tree; noise 1M >tree/old; vault c; first=$(debugfs -R 'bmap old 0' c.plain)
                printf 'freeb %%s 256\\nssv state 0\\n' "$first" | debugfs -w c.plain >&2; seal c.plain c
                %1$s open c f -d key -r 2>&1; %1$s close f; %1$s extract c out -d key 2>&1
                %1$s open c f -d key 2>&1; user dd if=/dev/zero of=f/new bs=1M count=6 status=none; %1$s close f
                cryptview decrypt c image -d key; e2fsck -fn image >&2; debugfs -R 'cat old' image | cmp - tree/old
                """.formatted(program)))
                .containsSubsequence("it is not checked", "it is not checked", "e2fsck has checked all of it");
    }

    /** The hint is run as it is printed. */
    @Test
    void oneThatNeedsAPersonsWordIsRefusedWithTheCommandThatRepairsIt() {
        assertThat(withUsers("""
                vault c; printf 'unlink hello\\nssv state 0\\n' | debugfs -w c.plain >&2; seal c.plain 'my c'
                not cv open 'my c' f -d key --idle 1h 2>said; not cv open 'my c' f -d key; nothing_is_left; head -n1 said
                bash -c "$(sed -n 's/.*run: //p' said)" >&2
                cryptview open 'my c' f -d key; cat f/lost+found/*; cryptview close f
                """))
                .contains("is not safe to write to", "Unattached inode")
                .endsWith("hello");
    }

    @Test
    void btrfsTellsOfSubvolumesOutsideTheDefaultOneAndShowsAnyOfThem() {
        assertThat(sh("""
                truncate -s 120M image; mkfs.btrfs -q image >&2; mkdir live; mount -o loop image live
                for name in system 'my home'; do btrfs subvolume create "live/$name" >&2; done; echo mine >'live/my home/note'
                btrfs subvolume set-default live/system; umount live; seal image c
                cryptview open c f -d key -r 2>&1; cryptview close f
                cryptview open c f -d key --subvol 'my home' 2>said; cat f/note; not grep subvol said; cryptview close f
                """))
                .contains("only the default Btrfs subvolume, /system", "--subvol / shows")
                .endsWith("mine");
        refused(1, "--subvol / shows every subvolume", "cryptview open c f -d key --subvol missing");
        sh("vault d");
        refused(1, "--subvol goes only with Btrfs", "cryptview open d f -d key --subvol home");
    }

    @Test
    void ntfsTakesNoNameThatWindowsCannotOpen() {
        assertThat(sh("""
                truncate -s 8M image; mkntfs -qFf image 2>/dev/null; seal image c; cryptview open c f -d key
                for name in 'a:b' 'what?' 'ends.' 'ends ' aux.txt 'a|b'; do not touch "f/$name"; done; touch 'f/å b.txt'; ls f
                """)).isEqualTo("å b.txt");
    }

    @Test
    void aCopyOfAMountedXfsOpensAndIsNotCalledUnclean() {
        assertThat(succeeds("""
                truncate -s 300M image; mkfs.xfs -q image; mkdir x; mount -o loop image x; echo a >x/old; umount x
                seal image c; mount -o loop image x; cryptview mount c m -d key --fs f -r; test -f f/old
                """).err()).doesNotContain("cleanly");
    }

    @Test
    void whatADriverWarnsOfIsPassedOn() {
        assertThat(withUsers("""
                vault c; tune2fs -c 1 -C 2 c.plain >&2; seal c.plain c; cp -p c again
                cryptview mount c m -d key --fs f 2>&1; cryptview unmount m; rmdir m f
                for driver in builtin fuse2fs; do cv mount again m -d key --fs f --driver $driver 2>&1; cv unmount m; done
                truncate -s 8M image; mkntfs -qFf image 2>/dev/null
                { printf HIBR; head -c 8188 /dev/zero; } >h; ntfscp image h hiberfil.sys; seal image c
                cryptview mount c m -d key --fs f 2>&1; cryptview status m; cryptview unmount m
                """))
                .containsPattern("the kernel says: .*running e2fsck is recommended")
                .contains("mount count or check interval has run out")
                .containsPattern("fuse2fs says: .*running e2fsck is recommended")
                .contains("ntfs-3g says: Windows is hibernated", "the files are read-only", "/f (active, read-only)");
    }

    @Test
    void mkfsIsAdvisedOnlyForAVolumeThatWasNeverWritten() throws IOException {
        format("--size 4M");
        refused(1, "run: mkfs.ext4 -b 4096 m/volume.img", "cryptview mount c m -d key --fs f");
        Files.write(folder.resolve("windows"), new BitLockerImage(new byte[4 << 20]).build());
        write("password", BitLockerImage.PASSWORD);
        assertThat(sh("""
                printf x | put c 19M; not cryptview mount c m -d key --fs f 2>&1
                seal c outer; not cryptview mount outer m -d key --fs f 2>&1
                not cryptview mount windows m -d password --fs f 2>&1
                head -c 1M /dev/zero >image
                veritysetup format image hashes >/dev/null; seal hashes c; not cryptview mount c m -d key --fs f 2>&1
                nothing_is_left
                """))
                .contains("no file system is found", "another encrypted container", "data of the type DM_verity_hash")
                .doesNotContain("mkfs");
    }

    @Test
    void fatAndSquashFsAreReadWithoutRootAndTheRestIsExplained() {
        assertThat(withUsers("""
                mkdir tree; echo hello >tree/hello
                mkfs.vfat -C fat 4096 >&2; mcopy -i fat tree/hello ::hello; mksquashfs tree squash -quiet -no-progress
                seal fat c; cv mount c 'm,1' -d key --fs f --driver fusefat 2>&1; user cat f/hello; not other ls f; cv unmount f
                for image in fat squash; do
                  seal $image c; cv mount c 'm,1' -d key --fs f 2>&1; user cat f/hello; not other ls f; cv unmount f
                done
                mount --bind /dev/null "$(command -v squashfuse)"; not cv mount c m -d key --fs f 2>&1
                truncate -s 4M exfat; mkfs.exfat exfat >&2; seal exfat c; not cv mount c m -d key --fs f --driver exfat-fuse 2>&1
                """))
                .containsSubsequence(
                        "read-only: fusefat does not write",
                        "hello",
                        "hello",
                        "read-only: squashfuse does not write",
                        "hello",
                        "the package squashfuse is not installed",
                        "exfat-fuse needs root and a loop device");
    }

    @Test
    void rootMountsWhateverTheKernelKnows() {
        assertThat(sh("""
                mkdir tree; echo hello >tree/hello; mksquashfs tree squash -quiet -no-progress; mkfs.erofs erofs tree >&2
                for image in squash erofs; do
                  seal $image c; cryptview mount c m -d key --fs f; cat f/hello; findmnt -no FSTYPE f; cryptview unmount m
                done
                """)).isEqualTo("hello\nsquashfs\nhello\nerofs");
    }

    @ParameterizedTest
    @CsvSource({"mkntfs -qFf, ntfsfix -n", "mkfs.exfat, fsck.exfat -n"})
    void underSudoAFileSystemWithoutOwnersIsTheCallersAlone(String mkfs, String fsck) {
        assertThat(withUsers("""
                truncate -s 8M image; %s image >&2; seal image c
                SUDO_UID=65534 SUDO_GID=65534 cryptview mount c m -d key --fs f 2>&1
                user sh -c 'echo kept >f/note'; not other cat f/note; stat -c '%%U %%a' f; cryptview unmount f
                cryptview mount c m -d key --fs f -r 2>&1; cat f/note; not user cat f/note; %s m/volume.img >&2
                """.formatted(mkfs, fsck))).isEqualTo("nobody 700\nkept");
    }

    @Test
    void whereOthersCanEnterThatIsSaid() {
        assertThat(withUsers("""
                vault c; export SUDO_UID=65534 SUDO_GID=65534
                cryptview mount c m -d key --fs f 2>&1; other cat f/hello; user chmod 700 f; cryptview unmount m
                cryptview mount c m -d key --fs f 2>&1; not other cat f/hello; cryptview unmount m
                mount --bind /dev/null "$(command -v losetup)"
                cryptview mount c m -d key --fs f 2>&1; not other cat f/hello; user cat f/hello; findmnt -no FSTYPE f
                cryptview unmount m
                """))
                .matches("cryptview: warning: other users can enter .*/f, as far as.*\nhello\nhello\nfuse.ext4");
    }
}
