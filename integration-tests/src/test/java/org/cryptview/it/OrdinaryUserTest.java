package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Without root. */
@LittleCryptography
class OrdinaryUserTest extends ShellTest {
    private String asUser(String script) {
        return withUsers("""
        cv format c --size 16M -d ../key "${quick[@]}"
        """ + script);
    }

    @Test
    void aWholeCycleThatOnlyTheOwnerCanSee() {
        assertThat(asUser("""
                cv mount c 'm' -d ../key
                user sh -c 'echo private 1<>m/volume.img'
                not cat m/volume.img; not other cat m/volume.img
                cryptview status m | grep -o foreign
                cv unmount m; not is_mounted m
                cv mount c m -d ../key -r
                user head -n1 m/volume.img
                pid=$(user readlink m/.cryptview | sed 's/pid=\\([0-9]*\\).*/\\1/')
                cryptview unmount m; has_ended "$pid"
                """)).isEqualTo("foreign\nprivate");
    }

    @Test
    void atALimitOnProcessesTheThreadsThatRunGoOnAlone() {
        assertThat(withUsers("""
            cv format c --size 16M -d ../key "${quick[@]}" -c serpent-xts-plain64; noise 4M >data; chmod a+r data
            cv mount c m -d ../key --log-file log
            user prlimit --nproc=1 --pid "$(user readlink m/.cryptview | sed 's/pid=\\([0-9]*\\).*/\\1/')"
            user dd if=data of=m/volume.img bs=1M oflag=direct conv=notrunc,fsync status=none
            user cmp -n 4M data m/volume.img
            cv unmount m; cat log
            """)).contains("the system gives no more threads").doesNotContain("failed");
    }

    @Test
    void whatCouldNotBeUnmountedIsNotMounted() {
        assertThat(asUser("""
                mkdir ../etc; mount -t tmpfs none ../etc; cp -a /etc/. ../etc; rm ../etc/mtab; mount --move ../etc /etc
                not cv mount c m -d ../key 2>&1
                """)).contains("there is no /etc/mtab");
    }

    @ParameterizedTest
    @ValueSource(strings = {"mkfs.ext4 -q", "mkntfs -qFf"})
    void filesAreReachedWithoutRoot(String mkfs) {
        assertThat(asUser("""
                not cv mount c m -d ../key --loop 2>&1
                cv mount c m -d ../key; user %s m/volume.img >&2; cv unmount m
                if [[ '%1$s' == mkntfs* ]]; then
                  not cv mount c m -d ../key --fs files --driver ntfs-3g 2>said; grep -q user_allow_other said
                  echo user_allow_other >/etc/fuse.conf
                fi
                cv mount c 'a,b?' -d ../key --fs files
                user sh -c 'echo kept >files/note'; not other cat files/note
                cv unmount files
                cv mount c m -d ../key --fs files -r
                user cat files/note; not user touch files/other
                pid=$(user readlink m/.cryptview | sed 's/pid=\\([0-9]*\\).*/\\1/')
                kill "$pid"; eventually has_ended "$pid"; not is_mounted files; not is_mounted m
                """.formatted(mkfs))).contains("only root can attach").endsWith("kept");
    }

    @Test
    void sharingNeedsFuseConfAndStillObeysTheMode() {
        assertThat(asUser("""
                not cv mount c m -d ../key --allow-root 2>&1
                echo user_allow_other >/etc/fuse.conf
                cv mount c m -d ../key --allow-root
                cat m/volume.img >/dev/null
                user chmod 644 m/volume.img; not other cat m/volume.img
                cv unmount m
                cv mount c m -d ../key --allow-other
                not other cat m/volume.img; not other chmod 644 m/volume.img
                user chmod 644 m/volume.img; other cat m/volume.img | wc -c
                not other sh -c 'echo x 1<>m/volume.img'
                cv unmount m
                """))
                .contains("add the line 'user_allow_other' to /etc/fuse.conf")
                .endsWith("16777216");
    }
}
