package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Lines of fstab, through the real mount(8). */
@LittleCryptography
class FstabTest extends ShellTest {
    private static final String LINE = """
            vault c; mkdir f; line() { echo "$PWD/c $PWD/f fuse.$INSTALLED/bin/cryptview key-file=$PWD/key,$1 0 0" >fstab; }
            flags() { findmnt -no OPTIONS "$PWD/f" | tr , '\\n' | grep -xE 'r[ow]|no(exec|symfollow|diratime)|lazytime|dirsync' | sort | xargs; }
            """;

    /** Without losetup, root gets a FUSE driver. */
    @ParameterizedTest
    @ValueSource(strings = {":", "mount --bind /dev/null $(command -v losetup)"})
    void everyGeneralOptionIsTakenAndARemountChangesThem(String surroundings) {
        assertThat(withUsers(LINE + surroundings + """

                line defaults,async,dirsync,nodiratime,norelatime,strictatime,lazytime,nosymfollow,iversion,nomand,silent,private,X-a.b,_netdev
                mount -T fstab "$PWD/f"; flags
                mount -T fstab -o remount,ro,noexec "$PWD/f"; flags; not touch f/new
                mount -T fstab -o remount,rw "$PWD/f"; touch f/new; umount f
                line ro; mount -T fstab "$PWD/f"; not mount -T fstab -o remount,rw "$PWD/f" 2>&1; ls f/new; cryptview close f
                """))
                .containsSubsequence(
                        "dirsync lazytime nodiratime nosymfollow rw\n",
                        "dirsync lazytime nodiratime noexec nosymfollow ro\n",
                        "a remount cannot make it writable",
                        "f/new");
    }

    /** autofs holds up every other process group that looks at the folder. A wrapper of mount(8) sees the daemon's. */
    @Test
    void theDaemonMountsWithinTheCallersProcessGroupAndThenLeavesIt() {
        sh(LINE + """
                mkdir spy; printf '#!/bin/sh\\nps -o pgid= $$ >%s/group; exec %s "$@"' "$PWD" "$(command -v mount)" >spy/mount; chmod +x spy/mount
                PATH=$PWD/spy:$PATH command cryptview "$PWD/c" "$PWD/f" -o "key-file=$PWD/key"
                test "$(<group)" = "$(ps -o pgid= $$)"
                pid=$(daemon_of run/cryptview/*); test "$(ps -o sid= "$pid" | xargs)" = "$pid"
                """);
    }
}
