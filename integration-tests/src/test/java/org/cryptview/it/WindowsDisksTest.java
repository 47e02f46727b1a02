package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** FAT, exFAT and NTFS for an ordinary user with an empty fuse.conf, against what Windows, ntfs-3g and wimlib have written. */
@LittleCryptography
class WindowsDisksTest extends ShellTest {
    private static final String HELPERS = ". \"$RESOURCES/windows.sh\"; export LC_ALL=C.UTF-8\n";

    /** Only the images' data is copied, since one has 5 GB of holes. */
    @Test
    void eachSampleGivesItsSumThroughOpenAndThroughExtract() {
        assertThat(withUsers("""
                tar -xSf %1$s/windows-file-systems.tar.xz
                facts='cd $0; echo $(find . -mindepth 1 -type d | wc -l) $(find . -type f | wc -l) $(find . -type f -print0 | LC_ALL=C sort -z | xargs -0r sha256sum | sha256sum | cut -c1-64)'
                grep -E '^[a-z-]+[.]' %1$s/windows-file-systems.tsv | while read -r image expected; do
                  cryptview format c --size "$(stat -c %%s "$image")" -d key "${quick[@]}" --force
                  cryptview mount c m -d key --allow-discards; qemu-img convert -n --target-is-zero -f raw -O raw "$image" m/volume.img; cryptview unmount m
                  chown nobody c; cv open c files -d key --allow-discards
                  user sh -c "$facts" files >found; cv close files; cv extract c "$image.out" -d key --allow-discards
                  user sh -c "$facts" "$image.out" >>found; test "$(uniq found)" = "$(echo $expected)"; echo "$image"
                done
                """.formatted(samples())).lines()).hasSize(6);
    }

    /** Files grow by turns, so that they, their folder and the MFT lie in many pieces and need lists of attributes. */
    @ParameterizedTest
    @CsvSource({"60M, -c 512", "60M, -c 4096 -s 4096", "1G, -c 2097152"})
    void whatNtfs3gWroteIsRead(String size, String layout) {
        assertThat(withUsers(HELPERS + """
                truncate -s %s image; mkntfs -qFf %s image >&2
                mkdir -p tree/packed tree/many/'東京 😀' tree/empty; seq 200000 >tree/packed/text; noise 200K >tree/packed/noise
                { seq 9000; head -c 300K /dev/zero; noise 70000; } >tree/packed/mixed; echo end | put tree/sparse 9M; echo a >tree/case; echo b >tree/CASE
                seq -f 'tree/many/file number %%g' 1500 | xargs -d'\\n' touch; ln -s ../sparse tree/empty/link; ln tree/case tree/many/twin
                by_turns() { perl -e 'for $n (1 .. 700) { for (1, 2) { open F, ">>$ARGV[0]/piece$_"; print F chr($n %% 256) x 4096; close F } }' "$1"; }
                fill() { mkdir ntfs/packed; setfattr -n system.ntfs_attrib_be -v 0x00000800 ntfs/packed; by_turns ntfs; cp -r --preserve=links,timestamps tree/. ntfs; }
                with_ntfs_3g image fill; by_turns tree; chmod -R a+rX tree; seal image c
                cv open c files -d key 2>&1; user diff -r --no-dereference tree files; not user touch files/new; cv close files
                cv extract c out -d key; diff -r --no-dereference tree out; test out/case -ef out/many/twin; (($(stat -c %%b out/sparse) < 999))
                test "$(stat -c %%.7Y tree/packed/text)" = "$(stat -c %%.7Y out/packed/text)"
                cv extract c some -d key PACKED/Text; cmp {tree,some}/packed/text
                """.formatted(size, layout)))
                .contains("the files are read-only", "ntfs-3g runs as root here", "user_allow_other");
    }

    /** One of this size is read on all cores. */
    @Test
    void aLargeFileIsExtractedWhole() {
        withUsers("""
                mkdir tree; noise 20000001 >tree/large; chmod -R a+rX tree
                cv create c --from tree --fs-type exfat -d key "${quick[@]}"; cv extract c out -d key; cmp {tree,out}/large
                """);
    }

    @Test
    void whatWimlibCompressedIsRead() {
        withUsers(HELPERS + """
                truncate -s 20M image; mkntfs -qFf image 2>/dev/null; mkdir tree
                { head -c 300001 /usr/bin/bash; noise 40000; head -c 99999 /dev/zero; seq 9999; } >data
                fill() { for kind in 0 1 2 3; do cp data tree/$kind; wof ntfs/$kind data $kind; done; }
                with_ntfs_3g image fill; seal image c; cv extract c out -d key; diff -r tree out
                cv open c files -d key -r; user diff -r tree files; cv close files
                """);
    }

    @Test
    void whatIsElsewhereIsListedAndTheRestIsExtracted() {
        assertThat(withUsers(HELPERS + """
                fill() { windows_sample; { printf hibr; noise 5000; } >ntfs/hiberfil.sys; }
                truncate -s 8M image; mkntfs -qFf image 2>/dev/null; with_ntfs_3g image fill; seal image c
                not cv extract c out -d key 2>&1; cmp numbers out/Folder/Junction/numbers; cmp out/{plain,synced}; test ! -e out/cloud
                cv open c files -d key -r; not user cp files/cloud copy; user getfattr --only-values -n user.note files/Twin; cv close files
                """))
                .containsSubsequence(
                        "Windows is hibernated",
                        "out/cloud: its content is only in the cloud",
                        "out/deduplicated: Windows has deduplicated it",
                        "cannot extract 2 files or folders",
                        "stream");
    }

    /** Windows counts a name's characters, and Linux its bytes. */
    @Test
    void aNameThatIsTooLongHereAndAFolderInTheCloudAreListedToo() {
        assertThat(withUsers(HELPERS + """
                long=$(printf '東%.0s' {1..100}); head -c 200K /dev/zero >zeros; cat key zeros key >holes
                fill() { cd ntfs; mkdir remote packed; echo long >"$long"; echo last >龍; echo here >remote/here
                  setfattr -n system.ntfs_attrib_be -v 0x00000800 packed; cp ../holes packed; reparse packed/holes 0x9000701a 01000000
                  reparse remote 0x9000701a 01000000; cd ..; }
                truncate -s 8M image; mkntfs -qFf image 2>/dev/null; with_ntfs_3g image fill
                record=$(ntfsls -i image | awk '$2 == "remote" {print $1}'); printf '\\100' | put image $((16384 + 1024 * record + 80 + 34))
                seal image c; not cv extract c out -d key 2>&1; cmp holes out/packed/holes; cat out/remote/here out/龍
                cv open c files -d key -r; user cat "files/$long"; cv close files
                """))
                .containsSubsequence(
                        "out/remote: some of its files", "東: its name is too long", "2 files", "here\nlast\nlong");
    }

    @ParameterizedTest
    @ValueSource(strings = {"fat", "exfat"})
    void theMakerOfAVeraCryptVolumeWritesToIt(String type) {
        assertThat(withUsers(HELPERS + """
                vc=(--type veracrypt --veracrypt-pim 1 --extpass 'cat key'); export TZ=Asia/Tokyo
                cv create c --size 8M --fs-type %s "${vc[@]}"; cv open c v "${vc[@]}"
                user sh -ec 'cd v; not() { ! "$@" 2>&1 || exit 1; }; not ls name; echo text >Näme; cat NÄME; rm näme; not cat Näme
                  for name in a:b end. aux.c; do not touch $name; done; not ln -s a b; echo kept >😀; touch -d "2001-02-03 04:05:06" 😀
                  not dd if=/dev/zero of=large bs=1M status=none; stat -f -c "%%a free" .; rm large; head -c 5M /dev/zero >large'
                cv close v; cv extract c out "${vc[@]}"; cat out/😀; date -r out/😀 '+%%F %%T'; cv decrypt c image "${vc[@]}"; fat_is_clean image %1$s
                """.formatted(type)))
                .containsSubsequence(
                        "No such file",
                        "text",
                        "No such file",
                        "a:b': Invalid argument",
                        "end.': Invalid",
                        "aux.c': Invalid",
                        "not permitted",
                        "No space left",
                        "\n0 free",
                        "kept\n2001-02-03 04:05:06");
    }

    @ParameterizedTest
    @ValueSource(strings = {"fat", "exfat"})
    void aProtectedHiddenVolumeOutlivesAFullOuterOne(String type) {
        sh("""
                with_hidden_volume c 8M 2M; noise 2M >secret; noise 1M >kept; vc=(--type tcrypt)
                echo outer | cryptview mount c m "${vc[@]}"; mkfs.%s m/volume.img >&2; cryptview unmount m
                echo inner | cryptview mount c m "${vc[@]}" --tcrypt-hidden; put m/volume.img <secret; cryptview unmount m
                printf 'outer\\ninner\\n' | cryptview open c f "${vc[@]}" --protect-hidden --driver builtin
                cp kept f; sync f/kept; not dd if=/dev/zero of=f/large bs=64K; cryptview close f || true
                echo inner | cryptview decrypt c plain "${vc[@]}" --tcrypt-hidden; cmp plain secret
                echo outer | cryptview extract c out "${vc[@]}" kept; cmp kept out/kept
                """.formatted(type));
    }

    /** A file that does not fit takes no room. */
    @Test
    void aFileOfFatEndsBefore4GiB() {
        assertThat(withUsers("""
                cv create c --size 8M --fs-type fat -d key "${quick[@]}"; cv open c v -d key
                not user truncate -s 4G v/f 2>&1; not user truncate -s 4294967295 v/f 2>&1; not user dd if=key of=v/f bs=1 seek=4294967295 conv=notrunc 2>&1
                user stat -c %s v/f; cv close v
                """))
                .containsSubsequence("File too large", "No space left", "File too large")
                .endsWith("\n0");
    }

    @Test
    void aDirtyVolumeWithOtherDamageIsReadOnlyAndNamesItsRepair() {
        assertThat(withUsers("""
                mkfs.fat -a -s 1 -C image 100 >&2; noise 1500 | mcopy -i image - ::A; echo b | mcopy -i image - ::B
                printf '\\1' | put image 37; printf '\\3' | put image 1594; seal image c; before=$(sum c)
                cv open c v -d key 2>&1; user ls v; not user touch v/new; cv close v; test "$(sum c)" = "$before"
                """))
                .containsSubsequence(
                        "read-only: the file system is damaged: two files share a cluster", "fsck.vfat", "A\nB");
    }
}
