package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.cryptview.it.harness.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A vault's life, one command a step. */
@LittleCryptography
class VaultTest extends ShellTest {
    private static final String TREE = """
            mkdir -p 'tree/a folder/empty' tree/closed; cd tree
            echo one >$'-odd, name\\n\\xff\\\\é'; ln $'./-odd, name\\n\\xff\\\\é' twin; : >nothing; mkfifo pipe
            ln -s ../outside up; ln -s "$(printf 'long%.0s' {1..30})//" long; noise 9M >large; truncate -s 40M holes
            echo secret >closed/file; chmod 444 closed/file; chmod 500 closed; chmod 751 twin
            find . -exec touch -h -d '2001-02-03 04:05:06' {} +; chown -hR nobody:nogroup .; cd ..
            facts() { (cd "$1"; find . -mindepth 1 ! -type p -printf '%p %y %m %n %u %Ts %l\\0' | sort -z | sum); }
            """;

    @Test
    void anOrdinaryUserCreatesOpensGrowsAndCloses() {
        assertThat(withUsers("""
                cv create c --size 16M -d key "${quick[@]}"
                cv open c f -d key; user sh -c 'echo kept >f/note'; user stat -c '%U %a' f; not other ls f; cv close f
                cv resize c --size 200M -d key
                cv open c f --extpass 'cat key'; user dd if=/dev/zero of=f/large bs=1M count=20 status=none
                cv create d --size 8M -d key "${quick[@]}"; cv mount d m -d key; cv unmount --all
                not is_mounted f; not is_mounted m; test -z "$(ls run/cryptview)"
                cryptview mount c m -d key -r --fs f; e2fsck -fn m/volume.img >&2; findmnt -no FSTYPE f; cat f/note
                df -m --output=size f | awk 'END {print ($1 > 180)}'; cryptview close f
                """)).isEqualTo("nobody 700\next4\nkept\n1");
    }

    @Test
    void aTreeGoesInAndComesOutWithNeitherFuseNorRoot() {
        assertThat(withUsers(TREE + """
                chmod 000 /dev/fuse; user mkdir tmp; export TMPDIR=$PWD/tmp
                PATH=/usr/bin:/bin cv create c --from tree -d key "${quick[@]}"; cv extract c out -d key
                diff -r --no-dereference -x pipe tree out; test -p out/pipe; test "$(facts tree)" = "$(facts out)"
                cv decrypt c image -d key; e2fsck -fn image >&2; debugfs -R 'stat large' image | grep -o 'User: *65534' | xargs
                cv extract c some -d key /closed/file './a folder'; find some -mindepth 1 | sort | xargs -d'\\n'
                not cv extract c out -d key twin 2>&1; cv extract c out -d key twin --force
                not cv extract c none -d key up/x 2>&1; test ! -e none
                not cv create small --from tree --size 4M -d key 2>&1; test ! -e small; ls -A tmp
                """))
                .containsSubsequence(
                        "User: 65534\nsome/a folder some/a folder/empty some/closed some/closed/file\n",
                        "out/twin exists already",
                        "cannot extract up/x: No such file",
                        "there is not enough room in the file system")
                .endsWith("give a larger --size, or a larger disk");
    }

    /** Linux's driver reads what we have filled. The container is made inside the folder, and is no part of it. */
    @ParameterizedTest
    @CsvSource({"ext4", "ext2"})
    void exactTimesHolesAndAttributesGoInWithoutPassingThroughTmpdir(String type) {
        assertThat(sh("""
                mkdir -p small tree/shared; mount -t tmpfs -o size=4M none small; noise 9M >tree/large; mknod tree/null c 1 3
                echo end | put tree/sparse 1024G; touch -d '2040-01-01 00:00:00.123456789 UTC' tree/sparse; : >tree/shared/plain
                ln -s "$(printf 'no\\\\377text')" tree/link; touch -hd '1960-01-01 00:00:00.5 UTC' tree/link
                setfattr -n user.note -v kept tree/large; setfacl -m d:u:daemon:r,u:daemon:r tree/shared
                facts() { (cd "$1"; stat -c '%%n %%a %%s %%t:%%T %%y %%N' large link null sparse shared/plain; getfattr -dRhm - large shared); }
                TMPDIR=$PWD/small cryptview create tree/c --from tree --fs-type %s -d key "${quick[@]}"; test "$(stat -c %%s tree/c)" -lt 60000000
                cryptview open tree/c f -d key; diff <(facts tree) <(facts f); cmp tree/large f/large; ls f | xargs; cryptview close f
                cryptview extract tree/c out -d key; TZ=UTC stat -c %%y out/link out/sparse; tail -c4 out/sparse
                """.formatted(type)))
                .isEqualTo(
                        "large link lost+found null shared sparse\n1960-01-01 00:00:00.500000000 +0000\n2040-01-01 00:00:00.123456789 +0000\nend");
    }

    @Test
    void whatCannotBeReadIsNamedWithItsCause() {
        assertThat(withUsers("""
                mkdir -p tree/closed; echo x >tree/file; chmod 600 tree/file
                not cv create c --from tree -d key 2>&1; chmod 644 tree/file; chmod 700 tree/closed
                not cv create c --from tree -d key --fs-type fat 2>&1; test ! -e c
                """))
                .containsSubsequence("tree/file: permission denied", "tree/closed: permission denied")
                .doesNotContain("--size");
    }

    @ParameterizedTest
    @CsvSource({"--from tree", "--size 2M", "--size 16M", "--size 520M"})
    void aGrownVaultHasTheInodesOfItsSize(String options) {
        assertThat(Long.parseLong(sh("""
                mkdir tree; cp key tree; cryptview create c %s --type luks1 -d key "${quick[@]}"
                cryptview resize c --size 1G -d key >&2; cryptview mount c m -r -d key
                dumpe2fs -h m/volume.img | sed -n 's/^Inode count: *//p'; cryptview unmount m
                """.formatted(options)))).isBetween(65_536L, 70_000L);
    }

    /** The image has no checksums, so its names can be changed as bytes. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            s,AAAAAAAAAAAA,../victim/xx,                                | it has the name '../victim/xx'
            s,BBBBBBBBBBBB,AAAAAAAAAAAA,; s,CCCCCCCCCCCC,AAAAAAAAAAAA,  | exists already, as a folder
            """)
    @Quick
    void noNameOrLinkLeadsOutOfTheFolder(String edit, String message) {
        Outcome outcome = run("""
                mkdir victim out; mkfs.ext2 -q image 1M >&2; ln -s ../victim out/DDDDDDDDDDDD
                printf '%%s\\n' 'symlink AAAAAAAAAAAA ../victim' 'mkdir BBBBBBBBBBBB' 'mkdir DDDDDDDDDDDD' 'symlink CCCCCCCCCCCC ../victim/file' \\
                  'cd BBBBBBBBBBBB' 'write key file' 'cd /DDDDDDDDDDDD' 'write key file' | debugfs -w image >&2
                LC_ALL=C sed -i '%s' image; seal image c; not cryptview extract c out -d key --force
                """.formatted(edit));
        assertThat(outcome.status()).isZero();
        assertThat(outcome.err()).contains(message);
        assertThat(sh("ls -A victim")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "ext4, 2G, e2fsck -fn",
        "ext2, 32M, e2fsck -fn",
        "xfs, 300M, xfs_repair -fn",
        "btrfs, 120M, btrfs check --force",
        "ntfs, 8M, ntfsfix -n",
        "exfat, 8M, fsck.exfat -n",
        "fat, 40M, fsck.fat -n"
    })
    void underSudoEachKindIsSoundAndTheCallers(String kind, String size, String fsck) {
        assertThat(sh("""
                export SUDO_UID=65534 SUDO_GID=65534
                cryptview create c --size %s --fs-type %s -d key "${quick[@]}"; stat -c %%U c; test "$(du -m c | cut -f1)" -lt 320
                cryptview mount c m -d key -r --fs f; %s m/volume.img >&2; stat -c '%%U %%a' f; cryptview close f
                """.formatted(size, kind, fsck)))
                .isEqualTo(kind.equals("btrfs") ? "nobody\nroot 755" : "nobody\nnobody 700");
    }

    @Test
    void aDiskThatIsTooSmallIsWarnedOfOrRefused() {
        sh("mkdir small; mount -t tmpfs -o size=48M none small");
        String create = "cryptview create small/c -d key \"${quick[@]}\" --force --size ";
        assertThat(succeeds(create + "64M").err()).contains("and its disk has only");
        assertThat(succeeds("cryptview mount small/c m -d key; cryptview close m")
                        .err())
                .contains("may grow by");
        refused(1, "cannot reserve the room", "rm small/c; " + create + "64M --preallocate");
        assertThat(succeeds(create + "16M --preallocate; cryptview mount small/c m -d key; du -m small/c"))
                .isEqualTo(new Outcome(0, "32\tsmall/c\n", ""));
    }

    @Test
    void aLineOfFstabOpensAndAPlainUmountEndsEverything() {
        assertThat(withUsers("""
                mount -t tmpfs none /usr/local/sbin; ln -s "$INSTALLED/bin/cryptview" /usr/local/sbin; export XDG_RUNTIME_DIR=$PWD/own
                mkdir -m 700 own; cryptview create c --size 16M -d key "${quick[@]}"; mkdir f
                echo "$PWD/c $PWD/f fuse.cryptview key-file=$PWD/key,noexec,nofail,x-systemd.device-timeout=1 0 0" >fstab
                mount -T fstab "$PWD/f"; mount -T fstab -a; echo kept >f/note; findmnt -no VFS-OPTIONS f
                pid=$(daemon_of own/cryptview/*); umount f; eventually has_ended $pid; nothing_is_left
                echo "$PWD/c $PWD/f fuse.cryptview noauto,ro,idle=1,extpass=cat\\\\040$PWD/key 0 0" >fstab
                mount -T fstab "$PWD/f"; exec 7<f/note; pid=$(daemon_of own/cryptview/*); sleep 3; not touch f/new; cat <&7
                exec 7<&-; eventually has_ended $pid; nothing_is_left; ls own/cryptview
                """)).matches("rw,nosuid,nodev,noexec.*\nkept");
    }

    @Test
    void anOrdinaryUsersVaultStaysWhileUsedAndEndsWhenIdleOrUnmounted() {
        withUsers("""
                vault c; cv open c f -d key --idle 3; for _ in {1..25}; do user cat f/hello; sleep 0.2; done
                eventually nothing_is_left; eventually cv open c f -d key; user sh -c 'echo kept >f/note'
                user fusermount -u f; eventually nothing_is_left; eventually cv extract c out -d key; grep kept out/note
                cv mount c m -d key --idle 1; eventually not is_mounted m
                """);
    }
}
