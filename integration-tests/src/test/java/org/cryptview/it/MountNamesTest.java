package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** A mount is known by the user's folder and by its container, and never by the private folder that has volume.img. */
@LittleCryptography
class MountNamesTest extends ShellTest {
    @Test
    void aContainerStandsForEachOfItsMounts() {
        assertThat(sh("""
                vault c; ln -s c link; cryptview open c f -d key -r; cryptview mount c m -d key -r
                cryptview status link | grep ^dir | xargs; rm c; cryptview close c; nothing_is_left
                """)).isEqualTo("dir %1$s/f dir %1$s/m".formatted(folder));
    }

    @Test
    void soDoesAServersAddress() {
        sh("""
                vault c; nbdkit --unix "$PWD/s" file c; uri='nbd+unix:///?socket=s'
                cryptview mount "$uri" m -d key; cryptview close "$uri"; nothing_is_left
                """);
    }

    @Test
    void noMessageNamesThePrivateFolder() {
        assertThat(withUsers("""
                vault c; cv open c f -d key; cv status; not cv close f/lost+found 2>&1
                user sh -c 'cd f; exec sleep 100' & eventually pgrep -P $! -x sleep >/dev/null; not cv close c 2>&1; kill $(pgrep -P $! -x sleep)
                unshare -m sleep 100 & eventually grep -qx sleep /proc/$!/comm; not cv close f 2>&1
                kill $!; eventually nothing_is_left >&2; cat .local/state/cryptview/daemon.log
                """))
                .containsSubsequence(
                        "name the mount's folder, " + folder + "/home/f\n",
                        folder + "/home/f is in use by process",
                        folder + "/home/c stays open",
                        "run: cryptview unmount " + folder + "/home/c\n",
                        folder + "/home/f: mounted ")
                .doesNotContain("run/cryptview");
    }
}
