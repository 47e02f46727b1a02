package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** ls, cat, put, rm and compact, as an ordinary user who has no FUSE. */
@LittleCryptography
class FileCommandsTest extends ShellTest {
    private static final String VAULT = """
            chmod 000 /dev/fuse; export TZ=UTC; umask 022; mkdir -p tree/usr/bin tree/etc; cd tree
            echo tool >usr/bin/tool; chmod 4755 usr/bin/tool; ln -s /usr/bin bin; ln -s ../../../key etc/out; echo one >.env; echo x >$'a\\e[1m\\xff'
            find . -exec touch -hd '2001-02-03 04:05:06' {} +; cd ..
            cv create c --from tree -d key "${quick[@]}"
            """;

    @Test
    void lsListsAsLsDoes() {
        assertThat(withUsers(VAULT + """
                cv ls c -d key; cv ls c -d key -l bin bin/; cv ls c -d key -aR usr .env
                cv ls c -d key --json -R | jq -c '.[] | select(.path | test("^(a|etc/|usr/bin/)")) | del(.links, .uid, .gid)'
                not cv ls c -d key missing etc 2>&1
                """)).isEqualTo("""
                        a\\u001b[1m\\xff
                        bin
                        etc
                        lost+found
                        usr
                        lrwxrwxrwx 1 0 0 8 2001-02-03 04:05 bin -> /usr/bin

                        bin/:
                        -rwsr-xr-x 1 0 0 5 2001-02-03 04:05 tool
                        .env

                        usr:
                        bin

                        usr/bin:
                        tool
                        {"path":"a\\u001b[1m\ufffd","pathBase64":"YRtbMW3/","type":"file","size":2,"mode":"0644","modified":"2001-02-03T04:05:06Z"}
                        {"path":"etc/out","type":"symlink","size":12,"mode":"0777","modified":"2001-02-03T04:05:06Z","target":"../../../key"}
                        {"path":"usr/bin/tool","type":"file","size":5,"mode":"4755","modified":"2001-02-03T04:05:06Z"}
                        etc:
                        out
                        cryptview: cannot list missing: No such file or directory""");
    }

    @Test
    void severalVolumesAreListedAndOneIsChosen() {
        assertThat(withUsers("""
                truncate -s 8M disk; printf 'size=2M\\nsize=2M\\n' | sfdisk -q disk; mkfs.ext2 -qF -E offset=1048576 disk 2M; mkfs.fat --offset 6144 disk 2048 >&2
                seal disk c --sector-size 512; cv ls c -d key; cv ls c -d key --json | jq -r '.[1].fileSystem'
                cv put c key / -d key --inside 2; cv ls c -d key --inside 2; not cv cat c key -d key 2>&1
                """))
                .containsSubsequence(
                        "1  2 MiB  ext4\n2  2 MiB  vfat\nvfat\nkey\n", "has several file systems", "--inside 1");
    }

    @Test
    void pathsFollowLinksWithinTheVolumeAndOneThatIsMissingStopsNoOther() {
        assertThat(withUsers(VAULT + """
                cv cat c -d key /bin/tool ../.env; not cv cat c -d key etc/out .env usr 2>&1
                not cv extract c out -d key bin/tool nothing bin/../../.env 2>/dev/null; find out ! -type d | sort | xargs; test ! -L out/bin
                """)).isEqualTo("""
                        tool
                        one
                        one
                        cryptview: warning: cannot read etc/out: No such file or directory
                        cryptview: warning: cannot read usr: it is a folder
                        cryptview: cannot read 2 files or folders; all else has been done
                        out/.env out/bin/tool""");
    }

    /** Linux reads the result, and the other key still opens it. */
    @Test
    void putCopiesAsCpDoes() {
        assertThat(withUsers(VAULT + """
                cv key add c -d key --new-keyfile tree/.env "${quick[@]}" >&2
                mkdir -p new/in; noise 17M >new/large; ln new/large new/in/twin; echo end | put new/sparse 1G; mkfifo new/pipe; ln -s nowhere new/link
                setfattr -n user.note -v kept new/large; setfacl -m d:u:daemon:r new/in; touch -d 2002-01-01 new/in; chown -h daemon new/link new/large
                cv create big --size 64M -d key "${quick[@]}"; cv put big new / -d key; cv put big new/. copy -d key
                cp key other; cv put c other /bin -d key; cv put c key bin/renamed -d key; echo new | cv put c - /bin/tool -d key --force; echo s | cv put c - secret -d key
                status=0; cv put c key other bin -d key 2>&1 || status=$?; echo "status $status"
                cv ls c -d tree/.env -l bin/ secret | cut -d' ' -f1 | xargs; cv cat c bin/tool bin/key -d key; echo
                facts() { (cd "$1"; find . -printf '%p %y %m %n %u %T@ %l\\n' | sort; getfattr -dRhm - large in); }
                chmod 666 /dev/fuse; cryptview open big f -d key --driver kernel; for one in f/new f/copy; do diff <(facts new) <(facts $one); cmp {new,$one}/large; done
                du -k f/new/sparse | cut -f1; cryptview close f
                """)).isEqualTo("""
                        cryptview: cannot copy other: the container has a file of that name already
                        hint: --force replaces files
                        status 5
                        -rw------- bin/: -rw-r--r-- -rw-r--r-- -rw-r--r-- -rwsr-xr-x
                        new
                        correct horse
                        4""");
    }

    @Test
    void putReadsAPipeAndFollowsALinkInAFoldersPlace() {
        assertThat(withUsers(VAULT + """
                mkdir -p more/bin; cp key more/bin; cryptview put c more/. / -d key; cryptview put c <(echo piped) .env --force -d key; cv cat c .env usr/bin/key -d key
                not cv put c key etc/out -d key; cv put c key etc/out -d key --force; not cv cat c key -d key
                """)).isEqualTo("piped\ncorrect horse");
    }

    @Test
    void putReplacesNothingThatItHasJustCopied() {
        assertThat(sh("""
                mkdir in; echo one >in/Name; echo two >in/name; : >in/.CRYPTVIEW-PUT; cryptview create c --small --fs-type exfat -d key "${quick[@]}"
                not cryptview put c in / --force -d key 2>&1; cryptview cat c in/name -d key
                """))
                .containsSubsequence(
                        "needs that name", "in/name: it would replace a file that has just been copied", "\none");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            put c key no/such/file  | cannot copy to no/such/file: No such file
            put c key key new       | the container has no folder new
            put c key new/          | the container has no folder new/
            put c missing /         | cannot copy missing: no such file
            put c c /               | it is the container itself
            put c - /               | standard input has no name
            put c key               | DEST
            put c large / --force   | the file system in the container is full
            put c folder small      | it is a folder, and the container has a file
            rm c folder             | cannot remove folder: it is a folder
            rm c -r /               | it is the top folder
            rm c -r folder/..       | it is the top folder
            rm c small/             | Not a directory
            rm c missing            | cannot remove missing: No such file
            """)
    @Quick
    void aRefusalChangesNoFile(String command, String message) {
        sh("""
                mkdir -p tree/folder folder; echo old | tee tree/small >tree/large; noise 3M >large
                cryptview create c --from tree --small -d key "${quick[@]}"; cryptview extract c - -d key >before
                """);
        refused(1, message, "cryptview " + command + " -d key");
        sh("cryptview extract c - -d key | cmp - before");
    }

    @ParameterizedTest
    @CsvSource({"ext4, e2fsck -fn", "exfat, fsck.exfat -n", "fat, fsck.fat -n"})
    void compactGivesTheRoomOfRemovedFilesBack(String type, String fsck) {
        assertThat(withUsers("""
                chmod 000 /dev/fuse; mkdir -p old/in; noise 30M >old/in/large; cv create c --size 64M --fs-type %s -d key "${quick[@]}"
                cv put c old key / -d key; used() { du -m c | cut -f1; }; before=$(used)
                cv rm c -R old/ -d key; cv rm c -f old -d key; cv compact c -d key 2>&1; echo "freed $(((before - $(used)) / 30 * 30))"
                cv put c old/in/large / -d key; cv cat c large -d key | cmp - old/in/large; cv cat c key -d key; cv decrypt c image -d key; %s image >&2
                """.formatted(type, fsck))).containsSubsequence("now holes", "freed 30\ncorrect horse");
    }

    @Test
    @OnKernel
    void linuxOpensASmallContainerThatWasCompacted() {
        assertThat(sh("""
                mkdir tree; for n in {1..16}; do noise 4K >tree/$n; done; cryptview create c --small --from tree -d key "${quick[@]}"
                for n in 1 2 3; do cryptsetup luksAddKey c tree/$n -d key "${quick[@]}"; done
                cryptview rm c 16 -d key; cryptview compact c -d key; test "$(stat -c %s c)" -le 4194304; cryptview decrypt c image -d key; dumpe2fs -h image
                """)).contains("has_journal");
        assertThat(onKernel("""
                cryptsetup open c small -d tree/3; mkdir m; mount /dev/mapper/small m; cmp m/15 tree/15; cp tree/16 m; umount m
                e2fsck -fn /dev/mapper/small >&2; cryptsetup close small; echo whole
                """)).isEqualTo("whole");
        sh("cryptview cat c 16 -d key | cmp - tree/16");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --integrity hmac-sha256            | ''                                 | compact does not go with integrity
            --type veracrypt --veracrypt-pim 1 | --type veracrypt --veracrypt-pim 1 | compact does not go with VeraCrypt
            """)
    void putWorksWhereHolesWouldDoHarm(String making, String opening, String message) {
        String secret = " --extpass 'cat key' ";
        assertThat(sh(
                        "cryptview create c --small %s %s %s; cryptview put c key / %1$s %4$s; cryptview cat c key %1$s %4$s"
                                .formatted(secret, making, opening.isEmpty() ? "\"${quick[@]}\"" : "", opening)))
                .isEqualTo("correct horse");
        refused(1, message, "cryptview compact c" + secret + opening);
    }

    @Test
    void aWriterHasTheLocksOfAMountAndRecoversFromAKill() {
        assertThat(withUsers("""
                cv create c --size 64M -d key "${quick[@]}"; echo old | cv put c - file -d key; mkfifo pipe
                user cryptview put c - file -d key --force <pipe & exec 7>pipe; noise 20M >&7
                not cv ls c -d key 2>&1; not cv open c f -d key 2>&1; pkill -KILL -f "^[^ ]*java .* put c - file"; killed wait $!
                chmod 000 /dev/fuse; cv cat c file -d key; cv put c key / -d key; cv ls c -a -d key 2>&1 | xargs; cv decrypt c image -d key; e2fsck -fn image >&2
                """)).containsSubsequence("is in use", "is in use", "\nold\nfile key lost+found");
    }

    @Test
    void aSignalStopsPutCleanlyAndAClosedPipeStopsCatSilently() {
        assertThat(sh("""
                cryptview create c --size 64M --fs-type exfat -d key "${quick[@]}"; echo old | cryptview put c - file -d key; mkfifo pipe
                exec cryptview put c - file -d key --force <pipe 2>said & exec 7>pipe; noise 9M >&7; kill $!; not wait $!; cat said; cryptview ls c -a -d key 2>&1
                cryptview cat c file -d key; noise 9M | cryptview put c - large -d key; { cryptview cat c large -d key 2>>ended || echo $? >>ended; } | head -c1 >/dev/null; cat ended
                """))
                .isEqualTo("cryptview: interrupted; each file in the container is whole, old or new\nfile\nold\n141");
    }

    @Test
    void aFullDiskLeavesTheOldFile() {
        assertThat(sh("""
                mkdir small; mount -t tmpfs -o size=12M none small; noise 20M >large
                for type in ext4 exfat; do
                  cryptview create small/c --size 64M --small --fs-type $type -d key "${quick[@]}" 2>/dev/null; echo old | cryptview put small/c - file -d key
                  not cryptview put small/c large file -d key --force 2>&1; cryptview cat small/c file -d key
                  cryptview compact small/c -d key; test "$(du -m small/c | cut -f1)" -lt 9; rm small/c
                done
                """))
                .containsSubsequence(
                        "the disk under small/c is full", "\nold\n", "the disk under small/c is full", "\nold");
    }
}
