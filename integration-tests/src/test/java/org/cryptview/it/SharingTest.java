package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Who besides its owner gets at the files of a mount. */
@LittleCryptography
class SharingTest extends ShellTest {
    private static final String MAY_SHARE = "echo user_allow_other >/etc/fuse.conf; ";

    /** A disk of another system, whose top folder is root's. The user "daemon" has the ID 1, and is given the group 7. */
    private static final String FOREIGN_DISK = """
            mkdir tree; cd tree; mkdir -m 700 closed; mkdir -m 711 blind; mkdir -m 1777 sticky; mkdir -m 777 open open/folder
            for name in closed/a blind/a sticky/a readable secret writable ours theirs barred acl masked mine open/setuid; do echo text >$name; done
            chmod 600 secret acl; chmod 666 writable; chmod 4777 open/setuid; chmod 755 open/folder; chown 1:8 mine
            chgrp 7 ours barred; chgrp 8 theirs; chmod 640 ours theirs; chmod 604 barred
            setfacl -m u:1:rw acl; setfacl -m g:7:rw,m::r masked; setfattr -n user.a -v b secret readable
            install -m 744 /bin/true private; install -m 711 /bin/true public; mkfifo -m 600 pipe
            cd ..; mkfs.ext4 -q -b 4096 -d tree image 16M >&2; seal image c
            """;

    private static final String ATTEMPTS = """
            cat closed/a; stat closed/a; ls closed; cd closed; ls blind; cat blind/a; cat readable; cat secret; test -r secret
            echo >>readable; truncate -s0 readable; perl -e 'truncate "readable", 0 or die "$!\\n"'; test -w readable
            perl -MFcntl -e 'sysopen F, "readable", O_RDONLY | O_TRUNC or die "$!\\n"'; echo >>writable; truncate -s1 writable
            cat ours; cat theirs; cat barred; echo >>acl; cat masked; echo >>masked; ./private; ./public; true <>pipe
            touch new; mkdir new; ln -s a new; mkfifo new; rm -f readable; mv readable open/a; rmdir blind
            touch sticky/b; rm -f sticky/a; mv sticky/a open/a; mv -f sticky/b sticky/a; mv sticky/b open/b; rm open/b
            mv open/folder sticky/; mv open/folder open/moved; ln secret open/link; ln writable open/link
            chmod 666 readable; chmod 600 writable; chown 1 writable; chgrp 7 writable; chown 2 mine; chgrp 9 mine
            chmod 2755 mine && stat -c %a mine; chgrp 7 mine; chmod 2755 mine && stat -c %a mine; echo >>open/setuid && stat -c %a open/setuid
            touch -c readable; touch -c writable; touch -cd @1 writable; touch -cd @1 mine; chattr +d readable
            getfattr -n user.a secret; getfattr -n user.a readable; setfattr -x user.a readable; setfattr -n user.a writable
            setfattr -n user.a sticky; setfacl -m u:2:r writable; setfacl -m u:2:r mine
            """;

    @Test
    void othersGetWhatLinuxGivesThemWhileTheOwnerActsAsRoot() {
        write("attempts", String.join("\n", ATTEMPTS.strip().split("; |\n")) + "\n");
        assertThat(withUsers(MAY_SHARE + FOREIGN_DISK + """
                attempt() {
                  while read -r line; do
                    echo "$line: $(cd "$1" && setpriv --reuid=1 --regid=1 --groups=7 bash -c "$line" 2>&1 </dev/null || echo refused)"
                  done <../attempts
                }
                mkdir l; mount -o loop,nosuid image l; attempt l >expected; umount l
                cv open c f -d key --allow-other 2>&1; user sh -c 'cat f/closed/a f/secret; ls -lR f' >/dev/null
                attempt f | diff expected - >&2; grep -c refused expected
                user sh -c 'echo more >>f/closed/a; chown 5 f/secret; cat f/closed/a'; cv close f
                """))
                .matches("cryptview: warning: other users can enter .*\n4[0-9]\ntext\nmore");
    }

    @Test
    void withAllowRootNobodyElseGetsAnythingThatTheKernelHasCached() {
        assertThat(withUsers(MAY_SHARE + """
                mkdir -p tree/d; echo hello >tree/d/a; ln -s a tree/d/link
                mkfs.ext4 -q -E root_owner=65534:65534 -d tree own 8M >&2; mkfs.ext4 -q -d tree foreign 8M >&2
                mksquashfs tree packed -quiet -no-progress >&2; truncate -s 1M packed
                for image in own foreign packed; do
                  seal $image c; cv open c f -d key --allow-root
                  for look in 'cat f/d/link' 'stat f/d/a' 'readlink f/d/link' 'ls f/d' 'stat f' 'stat -f f'; do
                    user $look >&2; $look >&2; not other $look
                  done
                  (cd f/d; cat a; not other cat a; not other stat a); cv close f
                done
                """)).isEqualTo("hello\nhello\nhello");
    }

    @Test
    void aDriverProgramLetsOthersReadWhatHasNoOwner() {
        assertThat(withUsers(MAY_SHARE + """
                truncate -s 8M image; mkntfs -qFf image 2>/dev/null; seal image c
                cv open c f -d key --allow-other 2>&1; user sh -c 'echo hello >f/a'; other cat f/a; not other touch f/b; cv close f
                cv open c f -d key --allow-root 2>&1; cat f/a; not other stat f/a; cv close f
                """)).matches("cryptview: warning: other users can enter .*\nhello\nhello");
    }

    @Test
    void rootsMountLetsOthersInAsFarAsTheModesAllow() {
        assertThat(withUsers("""
                mkdir tree; echo secret >tree/secret; chmod 600 tree/secret; vault c
                for driver in builtin fuse2fs; do
                  cryptview open c f -d key --driver $driver -r 2>&1; cat f/secret; other cat f/hello; not other cat f/secret; cryptview close f
                done
                cryptview open c f -d key --driver builtin --allow-root 2>&1; not other cat f/hello; not grep " $PWD/f .*allow_other" /proc/mounts
                cryptview close f
                """)).matches("(cryptview: warning: other users can enter .*\nsecret\nhello\n?){2}");
    }
}
