package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tar streams in and out, against GNU tar and bsdtar. */
@LittleCryptography
class TarTest extends ShellTest {
    private static final String TREE = """
            mkdir -p tree/{dev,etc,tmp,usr/bin}; cd tree; long=$(printf 'long%.0s' {1..60}); mkdir "$long"; echo deep >"$long/$long"
            mknod dev/null c 1 3; mknod dev/wide b 300 70000; mkfifo dev/pipe; ln -s "$long/$long" link; ln -s usr/bin bin; ln "$long/$long" twin
            noise 70000 >usr/bin/ping; chown 3000000:3000001 usr/bin/ping; chmod 4711 usr/bin/ping; chmod 1777 tmp; echo x >$'etc/bl\\xe5 \\xff'; : >etc/empty
            for n in {1..40}; do echo "piece $n" | put sparse $((n * 50))M; done; truncate -s 9G sparse; truncate -s 1M hole; chmod 751 .
            setfattr -n security.capability -v 0x0100000200200000000000000000000000000080 usr/bin/ping; setfattr -n 'user.a=b%' -v 0xff0a00 etc
            setfacl -m u:daemon:r,d:g:daemon:rw etc; find . -exec touch -hd '2001-02-03 04:05:06.25' {} +; cd ..
            facts() { (cd "$1"; find . -mindepth 1 ! -name lost+found -printf "%p %y %m %n %U:%G %T${2:-@} %l\\n" | sort; stat -c %t:%T dev/*; stat -c %s sparse hole
              sum usr/bin/ping twin; for n in 1 25 40; do get sparse $((n * 50))M 9; done; (($(du -k sparse | cut -f1) < 999))); }
            attributes() { (cd "$1"; getfattr -dhm - -e hex usr/bin/ping etc etc/empty); }
            """;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            tar -S --format=gnu                                       | s | false
            tar -S --format=pax --sparse-version=0.0 --xattrs --acls  | @ | true
            tar -S --format=pax --sparse-version=0.1 -z               | @ | false
            tar -S --xattrs --xattrs-include=*                        | @ | true
            bsdtar --format=pax -z                                    | @ | true
            """)
    void whatTheseWriteGoesInWithoutRoot(String tar, String precision, boolean hasAttributes) {
        assertThat(withUsers(TREE + """
                set -f; LC_ALL=C %s -cf tree.tar -C tree .; set +f; chmod 000 /dev/fuse; cv create c --from tree.tar -d key "${quick[@]}"
                cv decrypt c image -d key; e2fsck -fn image >&2; mkdir f; mount -o loop,ro image f
                diff <(facts tree %s) <(facts f %2$s); ! %s || diff <(attributes tree) <(attributes f); stat -c '%%a %%U' f
                """.formatted(tar, precision, hasAttributes)))
                .isEqualTo("751 root");
    }

    @ParameterizedTest
    @CsvSource({"tar --xattrs --xattrs-include=*", "bsdtar"})
    void whatComesOutIsReadByThese(String tar) {
        withUsers(TREE + """
                # bsdtar does not undo GNU tar's escapes in the name of an attribute.
                [[ '%s' != bsdtar ]] || setfattr -x 'user.a=b%%' tree/etc
                mkfs.ext4 -qF image 32M; mkdir f out; mount -o loop image f; cp -a tree/. f; umount f; seal image c
                cv extract c - -d key >out.tar; test ! -e -; set -f; LC_ALL=C %1$s --numeric-owner -xpf out.tar -C out; set +f
                diff <(facts tree) <(facts out); diff <(attributes tree) <(attributes out)
                cv create d --from out.tar -d key "${quick[@]}"; cv extract d - -d key | tar -tv --full-time | sort | diff - <(tar -tv --full-time <out.tar | sort)
                """.formatted(tar));
    }

    /** As Docker writes it, with no entry for the top. */
    @Test
    @OnKernel
    void linuxMountsARootFileSystemThatCameThroughAPipe() {
        withUsers(TREE + """
                rm tree/sparse; (cd tree; tar --format=pax -cf ../../root.tar *); chmod 000 /dev/fuse
                { head -c 9999 ../root.tar | gzip; tail -c +10000 ../root.tar | gzip; } | cv create c --from - --fs-label root -d key "${quick[@]}"; ls -A | not grep '^.cryptview'
                """);
        assertThat(onKernel("""
                cryptsetup open home/c root -d key; mkdir m; mount /dev/mapper/root m; tar --numeric-owner --compare -f root.tar -C m
                stat -c '%a %u' m m/lost+found; umount m; blkid -po value -s LABEL /dev/mapper/root; cryptsetup close root
                """)).isEqualTo("755 0\n700 0\nroot");
    }

    @ParameterizedTest
    @CsvSource({"ext4", "fat", "exfat"})
    void theSameInputGivesTheSameFilesTimesAndIds(String type) {
        assertThat(sh("""
                export SOURCE_DATE_EPOCH=1500000000 TZ=UTC
                for run in one other; do
                  mkdir -p $run/in; seq 9999 | tee $run/in/{1..150} >$run/old; touch -d 2001-01-01 $run/old; tar --sort=name -cf $run.tar -C $run old in
                  cryptview create $run.c --from $run.tar --fs-type %s -d key "${quick[@]}"; cryptview open $run.c f -d key -r --driver builtin
                  find f -printf '%%p %%i %%A@ %%C@ %%T@\\n' >$run.facts; cryptview close f
                  cryptview decrypt $run.c $run.img -d key; blkid -po export $run.img | grep UUID= >>$run.facts; sleep 1
                done
                diff one.facts other.facts; cryptview ls one.c -l old in/1 -d key | awk '{print $6}'
                """.formatted(type))).isEqualTo("2017-07-14\n2001-01-01");
    }

    @ParameterizedTest
    @CsvSource({
        "ext4, 16M, 01234567-89ab-4def-8123-456789abcdef", "xfs, 300M, 01234567-89ab-4def-8123-456789abcdef",
                "btrfs, 120M, 01234567-89ab-4def-8123-456789abcdef",
        "fat, 8M, 12AB-34CD", "exfat, 8M, 12AB-34CD", "ntfs, 8M, 0123456789ABCDEF"
    })
    void eachFileSystemTakesALabelAndAnId(String type, String size, String id) {
        String create = "cryptview create c --size %s --fs-type %s -d key \"${quick[@]}\" ".formatted(size, type);
        refused(1, "--fs-label is too long", create + "--fs-label " + "X".repeat(256));
        refused(1, "--fs-uuid has the form", create + "--fs-uuid random");
        assertThat(sh(create
                        + "--fs-label='-A B' --fs-uuid %s; cryptview mount c m -r -d key; blkid -po value -s LABEL -s UUID m/volume.img; cryptview close m"
                                .formatted(id)))
                .isEqualTo("-A B\n" + id);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', textBlock = """
            tar -cf t key && truncate -s 1024 t                           ; is cut short
            tar -cf t key && truncate -s 520 t                            ; is cut short
            tar -czf t key && truncate -s -3 t                            ; cut short
            tar -cf t key key && printf X | put t 1030                    ; a header is not sound
            tar --format=pax -cf t key && printf X | put t 512            ; an extended header is damaged
            tar -cf t key key key && head -c 512 /dev/zero | put t 1024   ; a header is all zeros
            truncate -s 1024 t && cat key >>t                             ; neither a folder nor a tar file
            tar --format=pax --pax-option=SCHILY.xattr.user.$(printf %0300d 1):=x -cf t key ; cannot be set: Invalid argument
            tar -cJf t key                                                ; neither a folder nor a tar file
            : >t                                                          ; neither a folder nor a tar file
            mkdir d && tar -cPf t d/../key                                ; its path has '..'
            ln key twin && tar -cf t key twin && tar --delete -f t key    ; which has not come before it
            tar -cf t key && tar -rf t --transform s,key,key/below, key   ; Not a directory
            """)
    @Quick
    void whatIsNoSoundTarIsRefused(String making, String message) {
        sh(making);
        refused(1, message, "cryptview create c --from t -d key \"${quick[@]}\"");
        assertThat(folder.resolve("c")).doesNotExist();
    }

    @Test
    @Quick
    void aLinkInATarLeadsNowhereOutsideAndALaterFileReplacesAnEarlier() {
        assertThat(sh("""
                mkdir victim; ln -s "$PWD/victim" link; echo first >file; tar -cPf t "$PWD/victim" link file; echo second >file
                tar -rf t file; tar -rf t --transform s,key,link/planted, key; cryptview create c --from t -d key "${quick[@]}"
                cryptview cat c file "$PWD/victim/planted" -d key; ls -A victim
                """)).isEqualTo("second\ncorrect horse");
    }

    @Test
    @Quick
    void filesMayComeTwiceAndWithoutTheirFolders() {
        assertThat(sh("""
                mkdir -p tree/{1..700}/a/b; touch tree/{1..700}/a/b/file; ln key twin; { echo key; echo key; find tree -type f; } | tar -cf t -T -
                cryptview create c --small --from t -d key "${quick[@]}"; cryptview cat c key tree/700/a/b/file -d key
                """)).isEqualTo("correct horse");
    }

    /** The content must fit into the size that was worked out for it. */
    @ParameterizedTest
    @CsvSource({"ext4", "ext2", "fat", "exfat"})
    void aSmallContainerHoldsItsFiles(String type) {
        sh("""
                mkdir -p 1 2/{1..900} 3 4; noise 64K >1/file; noise 1025 | tee 2/{1..900}/"$(printf %%0200d 1)" >/dev/null; noise 6500K >3/file; noise 29M >4/file
                for n in 1 2 3 4; do cryptview create $n.c --small --from $n --fs-type %s -d key "${quick[@]}"; cryptview extract $n.c $n.out -d key; diff -r $n $n.out; done
                test "$(stat -c %%s 1.c)" -le 4194304
                """.formatted(type));
    }
}
