package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Writers on storage that file locks do not cross. The folders {@code a} and {@code b} both show {@code server}. */
@LittleCryptography
class LockFileTest extends ShellTest {
    private static final String CONTAINER = """
            mkdir server a b; cryptview format server/c --size 1M -d key "${quick[@]}"
            """;
    private static final String BINDFS = CONTAINER + "bindfs server a; bindfs server b\n";

    @Test
    void aWriterOverSshfsKeepsOutOtherClientsAndTheServer() {
        String pid = sh(CONTAINER + """
                for client in a b; do
                  socat EXEC:/usr/lib/openssh/sftp-server "EXEC:sshfs -f -o passive \\\\:$PWD/server $client" &
                  eventually test -e $client/c
                done
                ln -s a/c link; cryptview mount link m -d key; daemon_of m
                """);
        refused(5, "process " + pid + " on " + sh("uname -n"), "cryptview mount b/c n -d key");
        refused(5, "in use", "cryptview format server/c -d key --force");
        refused(5, "in use", "cryptview decrypt b/c - -d key");
        assertThat(sh("""
                echo new | cryptview key add b/c -d key "${quick[@]}" >/dev/null
                cryptview unmount m; cryptview mount b/c n -d key; cryptview unmount n; ls server
                """)).isEqualTo("c");
    }

    @Test
    void aDeadOwnerIsClearedOnItsOwnHostAlone() {
        sh(BINDFS + """
                unshare --uts sh -c 'echo elsewhere >/proc/sys/kernel/hostname; cryptview mount a/c m -d key'
                pid=$(daemon_of m); kill -9 "$pid"; eventually has_ended "$pid"
                """);
        refused(5, "on elsewhere", "cryptview mount b/c n -d key");
        assertThat(sh("""
                eval "$(not cryptview mount server/c n -d key 2>&1 | sed -n 's/.*run: //p')"
                cryptview mount b/c n -d key; pid=$(daemon_of n); kill -9 "$pid"; eventually has_ended "$pid"
                test -e server/c.cryptview-lock
                cryptview mount b/c o -d key; cryptview unmount o; ls server
                """)).isEqualTo("c");
    }

    @Test
    void aSignalRemovesTheLockOnlyOnceTheWritingEnds() {
        assertThat(sh(BINDFS + """
                cryptview mount a/c m -d key --log-file log; pid=$(daemon_of m)
                exec 7<m/volume.img; kill "$pid"; eventually grep -q 'still serving' log
                test -e server/c.cryptview-lock
                exec 7<&-; eventually has_ended "$pid"; ls server
                mkfifo pipe; exec cryptview encrypt - a/c -d key --force "${quick[@]}" <pipe & exec 7>pipe
                noise 2M >&7; test -e server/c.cryptview-lock
                kill $!; killed wait $!; ls server
                """)).isEqualTo("c\nc");
    }

    /** The limits that the manual states. */
    @Test
    void readersTheServerHardLinksAndQemuAreNotCovered() {
        sh(BINDFS + """
        cryptview mount a/c m -d key -r; cryptview mount server/c n -d key; test "$(ls server)" = c
        cryptview mount b/c o -d key; ln server/c server/hard; cryptview unmount n; cryptview unmount m
        cryptview decrypt server/hard /dev/null -d key; qemu-io -f raw server/c -c 'read 0 512'
        """);
    }

    @Test
    void aContainerInOurOwnMountNeedsNone() {
        format("--size 4M");
        sh("""
                cryptview mount c m -d key
                plain=(--type plain -c aes-ecb -s 128 --hash sha256); echo inner >word
                cryptview mount m/volume.img n "${plain[@]}" <word
                not cryptview mount m/volume.img o "${plain[@]}" <word 2>said; grep -q 'one writer' said
                """);
    }

    @Test
    void aUserWhoCannotMakeOneIsToldAndHonoursRoots() {
        assertThat(withUsers("""
                mkdir server a; cryptview format server/c --size 1M -d ../key "${quick[@]}"; chmod 666 server/c
                bindfs server a
                not cv mount a/c m -d ../key 2>&1
                echo new | CRYPTVIEW_NO_LOCK_FILE=1 cv key add a/c -d ../key "${quick[@]}"
                chmod 777 server; cryptview mount a/c m -d ../key
                not cv mount server/c n -d ../key 2>&1
                cryptview unmount m; cv mount a/c n -d ../key; test -e server/c.cryptview-lock; cv unmount n
                """)).containsSubsequence("cannot create", "permission denied", "that process is running");
    }
}
