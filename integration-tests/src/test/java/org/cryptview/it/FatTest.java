package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.cryptview.it.harness.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Folders go into FAT and come out of it, checked against dosfstools and mtools. */
@LittleCryptography
class FatTest extends ShellTest {
    private static final String VERACRYPT = "--type veracrypt --veracrypt-pim 1 --extpass 'cat key'";

    @Test
    void anOrdinaryUserPutsAFolderInAndTakesItOut() {
        assertThat(withUsers("""
vc=(%s); export LC_ALL=C.UTF-8 TZ=Asia/Tokyo TMPDIR=$PWD/tmp; chmod 000 /dev/fuse; user mkdir tmp
mkdir -p 'tree/A [folder]/empty' tree/many; cd tree; noise 3000001 >large; : >nothing; touch many/{1..300} top{1..300}
for name in blåbær.txt łódź.txt 東京 ' -x' .hidden '000001~1' thirteen.char "$(printf %%0255d 7)" '😀.txt'; do echo "$name" >"./$name"; done
echo text >'A [folder]/Note'; find . -exec touch -d '2001-02-03 04:05:06' {} +; cd ..
facts() { (cd "$1"; find . -mindepth 1 -printf '%%p %%y %%Ts\\n' | sort); }
cv create c --from tree "${vc[@]}"; cv extract c out "${vc[@]}"; diff -r tree out; diff <(facts tree) <(facts out)
cv decrypt c image "${vc[@]}"; fsck.fat -n image >&2; mkdir peer; mcopy -s -m -i image :: peer
diff -r -x '😀.txt' -x __.txt tree peer; test "$(stat -c %%Y peer/large)" = "$(stat -c %%Y tree/large)"
cv extract c some "${vc[@]}" '/a [FOLDER]/note' ./東京; find some -mindepth 1 | sort | xargs -d'\\n'
not cv extract c out "${vc[@]}" large 2>&1; ln -sf ../key out/large; cv extract c out "${vc[@]}" large --force; cmp {tree,out}/large
not cv extract c none "${vc[@]}" large/x 2>&1; test ! -e none
not cv create small --from tree --size 1M "${vc[@]}" 2>&1; test ! -e small; ls -A tmp
""".formatted(VERACRYPT)))
                .containsSubsequence(
                        "some/A [folder] some/A [folder]/Note some/東京\n",
                        "out/large exists already",
                        "cannot extract large/x: Not a directory",
                        "the folder needs")
                .endsWith("give a larger --size, or a larger disk");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            ln -s x link          | link: it is a symbolic link
            mkfifo pipe           | pipe: it is a device, a pipe or a socket
            truncate -s 4G large  | large: it has 4 GiB or more
            touch a:b             | a:b: Windows opens no name with
            touch end.            | end.: Windows opens no name that ends
            touch Aux.c           | Aux.c: Windows takes that name for a device
            touch Ä ä             | ä: its name differs only in case
            touch $'x\\xff'       | its name is not UTF-8
            """)
    void whatFatCannotHoldIsRefusedByName(String making, String message) {
        refused(
                1,
                message,
                "mkdir -p tree/in; (cd tree/in; " + making + "); cryptview create c --from tree " + VERACRYPT);
        assertThat(folder.resolve("c")).doesNotExist();
    }

    /** The name of 255 characters takes more than a sector of exFAT's. */
    @ParameterizedTest
    @CsvSource({"fat", "exfat"})
    void fillingNeedsNoMtoolsAndTellsOfTimesThatDoNotFit(String type) {
        assertThat(withUsers("""
                mount --bind /dev/null "$(readlink -f "$(command -v mcopy)")"; mkdir -p tree/in; noise 99999 >"tree/in/$(printf %%0255d 7)"
                ln tree/in/* tree/twin; echo end | put tree/sparse 1M; touch -d 1970-01-02 'tree/A long name.text'
                cv create c --from tree --fs-type %s -d key "${quick[@]}" 2>&1; cv extract c out -d key; diff -r tree out
                cv decrypt c image -d key; fsck.%1$s -n image >&2; [[ %1$s == exfat ]] || grep -c ALONGN~1TEX image >&2
                """.formatted(type))).containsPattern("from 1980 to 2107.*A long name");
    }

    /** Linux caches each spelling as a name of its own, and any of them keeps the file. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "cat NAME >/dev/null; rm name",
                "rm NAME",
                "cat NAME >/dev/null; mv name other; rm other",
                "cat Name >/dev/null; : >empty; mv empty NAME",
                ": >empty; mv name EMPTY; rm empty"
            })
    void aDeletedFileGivesItsRoomBackWhateverItWasCalled(String deletion) {
        withUsers("""
                cv create c --size 32M --fs-type exfat -d key "${quick[@]}"; cv open c v -d key --driver builtin
                free() { user stat -f -c %%f v; }; before=$(free); is_free() { (($(free) == before)); }
                user sh -ec 'cd v; head -c 2M /dev/zero >name; %s'; eventually is_free; cv close v
                """.formatted(deletion));
    }

    /** The large file fills the gaps that deleted ones have left. */
    @ParameterizedTest
    @CsvSource({"12, 2000", "16, 20000", "32, 70000"})
    void whatMtoolsWroteIsRead(int bits, int kibibytes) {
        sh("""
mkdir -p tree/sub; for n in {1..40}; do noise 5000 >"tree/sub/File number $n"; done; echo a >tree/lower.txt; echo b >tree/UPPER.TXT
mkfs.fat -F %d -n LABEL -C image %d >&2; mcopy -s -i image tree/* ::; mdel -i image '::sub/File *[13579]'; rm tree/sub/*[13579]
# Without its hint of the next free cluster, FAT32 is filled from the start too.
[[ %1$d != 32 ]] || printf '\\2\\0\\0\\0' | put image 1004
noise 1500K >tree/large; mcopy -i image tree/large ::; mshowfat -i image ::large | grep '> <'
seal image c; cryptview extract c out -d key; diff -r tree out
""".formatted(bits, kibibytes));
    }

    /** The table begins at byte 512 and the top folder at 1536. The folder has cluster 2, and the file 3 to 5. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1537 | .\\0.\\0/\\0   | it has the name '../
            1594 | \\0\\0         | leads to the number 0
            518  | \\3\\360       | runs in a circle
            518  | \\377\\377     | fewer clusters than its size needs
            13   | \\0            | its cluster size is not valid
            """)
    void damageIsNamedAndLeadsNowhere(int offset, String bytes, String message) {
        sh("""
                mkfs.fat -a -s 1 -C image 100 >&2; mmd -i image ::Folder; noise 1500 | mcopy -i image - ::FILE
                printf '%s' | put image %d; seal image c; mkdir around
                """.formatted(bytes, offset));
        Outcome outcome = run("trap - ERR; cryptview extract c around/out -d key");
        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.err()).contains(message);
        // Only a damaged boot sector keeps the rest from being extracted.
        assertThat(sh("ls around/out 2>/dev/null || true").isEmpty()).isEqualTo(offset < 512);
        assertThat(sh("find around -mindepth 1 -not -path 'around/out*'")).isEmpty();
    }
}
