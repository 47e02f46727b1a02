package org.cryptview.it;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** The commands, on containers in images and on servers. */
@LittleCryptography
class ImagesTest extends ShellTest {
    @Test
    void anImageIsALayerAndItsFilesAreNoOutputs() {
        format("--size 1M --type luks1");
        assertThat(sh("qemu-img create -q -f qcow2 -F raw -b c top; cryptview info top"))
                .containsPattern("layers +qcow2 top \\(3 MiB\\)");
        refused(1, "would destroy", "cryptview decrypt top c -d key --force");
        refused(
                1,
                "would destroy",
                "noise 3M | cat c - >c.raw; ewfacquire -uq -S 1MiB -t e c.raw >/dev/null; cryptview decrypt e.E01 e.E02 -d key --force");
    }

    @Test
    void aStartCanStillPassOverTheHeaderOfAFlatImage() {
        format("--size 1M --type luks1");
        sh("""
        qemu-img convert -f raw -O vdi -o static=on c flat; cryptview mount flat m -d key --start 1024
        cryptview decrypt c - -d key | cmp -n 1M - m/volume.img
        """);
    }

    private static final String CONTAINER = """
            noise 1M >data; cryptview encrypt data c --type luks1 -d key "${quick[@]}"
            server_of() { pgrep -xP "$(pgrep -d, -P "$1")" qemu-nbd; }
            """;
    private static final String QCOW2 = CONTAINER + "qemu-img convert -f raw -O qcow2 c image; noise 1M >new\n";

    @Test
    void qemuReadsWhatAnOrdinaryUserWroteIntoEachFormat() {
        withUsers(CONTAINER + """
                truncate -s 8M disk; echo 2048,6144 | sfdisk -q disk; put disk 1M <c
                for format in qcow2 vpc vhdx vmdk vdi; do
                  qemu-img convert -O $format disk "./a,b:$format"; chown nobody "a,b:$format"; noise 1M >new
                  cv mount "a,b:$format" m -d key; user dd of=m/volume.img conv=notrunc status=none <new; cv unmount m
                  [[ $format == vpc ]] || qemu-img check "./a,b:$format"
                  qemu-img convert -f $format "./a,b:$format" back; get back 1M 3M >part
                  qemu-img convert --object secret,id=s,file=key --image-opts driver=luks,key-secret=s,file.filename=part read
                  cmp read new
                done
                """);
    }

    @Test
    void keysChangeInAnImageUnlessItIsMounted() {
        sh(QCOW2 + """
                printf other >other; cryptview key add image -d key "${quick[@]}" <other
                cryptview mount image m -d other; cryptview info image
                """);
        refused(5, "Failed to get \"write\" lock", "cryptview key remove image -d other");
        sh("cryptview unmount m");
    }

    @Test
    void theServerIsPrivateAndSavesAllWhenTheDaemonIsKilled() {
        sh(QCOW2 + """
                qemu-img create -qf qcow2 -F qcow2 -b image top; mkdir tmp
                TMPDIR=$PWD/tmp cryptview mount top m -d key; server=$(server_of "$(daemon_of m)")
                test -z "$(find tmp -type s)"; test "$(stat -c %a tmp/cryptview-nbd*)" = 700
                put m/volume.img <new; kill -9 "$(daemon_of m)"; eventually has_ended "$server"
                qemu-img check top; cryptview decrypt top - -d key | cmp - new; test -z "$(find tmp -name 'cryptview-nbd*')"
                """);
    }

    @Test
    void theServerOutlastsATerminalsSignals() {
        sh(QCOW2 + """
                set -m; exec cryptview mount image m -d key --foreground 2>log & set +m
                eventually test -e m/volume.img; exec 7<>m/volume.img; servers=$(server_of $!)
                kill -INT -- -$!; eventually grep -q 'still serving' log; kill -HUP -- -$!
                cat new >&7; sync m/volume.img; exec 7<&-; wait $! || true
                for server in $servers; do has_ended "$server"; done
                cryptview decrypt image - -d key | cmp - new
                """);
    }

    @Test
    void aLockFileCoversAnImageOverSshfs() {
        sh(QCOW2 + """
                mkdir server a; mv image server
                socat EXEC:/usr/lib/openssh/sftp-server "EXEC:sshfs -f -o passive \\\\:$PWD/server a" &
                eventually test -e a/image; cryptview mount a/image m -d key
                """);
        refused(5, "its lock file names", "cryptview mount server/image n -d key");
        assertThat(sh("cryptview unmount m; ls server")).isEqualTo("image");
    }

    @Test
    void whatIsMissingIsNamedAndAFixedVhdNeedsNothing() {
        write("inner.sh", """
                hide() { mount --bind /dev/null "$(realpath "$1")"; }
                hide "$(command -v qemu-nbd)"; cryptview info image
                hide /usr/lib/*/libnbd.so.0; cryptview info "nbd+unix:///?socket=$PWD/socket"
                hide /usr/lib/*/libewf.so.2; cryptview info image.E01
                cryptview decrypt fixed out -d key
                """);
        assertThat(sh(QCOW2 + """
                qemu-img convert -f raw -O vpc -o subformat=fixed,force_size=on c fixed; cp c c.raw; ewfacquire -uqt image c.raw >&2
                unshare --mount bash inner.sh 2>&1; cmp out data
                """)).containsSubsequence("package qemu-utils", "package libnbd0", "package libewf2");
    }

    @Test
    void theHintForQemusOwnEncryptionWorks() {
        // qemu times its key derivation by CPU time, and gives up when a coarse clock shows none.
        assertThat(sh("""
                noise 1M >data; cp key passphrase.txt; name="it's a,FILE"
                eventually qemu-img convert --object secret,id=s,file=key -O qcow2 \
                  -o encrypt.format=luks,encrypt.key-secret=s,encrypt.iter-time=10 data "$name"
                qemu-img() { command qemu-img "$@" -o iter-time=10; }
                not cryptview info "$name" 2>said; eventually eval "$(sed -n 's/.*run: //p' said)"
                cryptview decrypt "$name.luks" - -d key | cmp - data; cat said
                """)).contains("qemu's own encryption");
    }

    @Test
    void aLostServerGivesEio() {
        assertThat(withUsers(CONTAINER + """
                chown nobody c; user nbdkit -U socket -P pid file c
                cv mount 'nbd+unix:///?socket=socket' m -d key --log-file log; user cmp -n 4096 m/volume.img data
                kill -9 "$(<pid)"; eventually has_ended "$(<pid)"
                not user tail -c 4096 m/volume.img 2>&1; not user sync m/volume.img 2>&1
                """))
                .containsSubsequence("tail", "Input/output error", "sync", "Input/output error");
    }

    @Test
    void theManualsPage() throws IOException {
        String commands = Files.readAllLines(ROOT.resolve("docs/disks.md")).stream()
                .filter(line -> line.startsWith("$ "))
                .map(line -> line.substring(2) + (line.contains(" mount ") ? "; cmp ./*/volume.img data" : ""))
                .collect(joining("\n"));
        // A socket that is bound and not listening keeps the port from others, and qemu-nbd may bind it too.
        try (Socket reserved = new Socket()) {
            reserved.setReuseAddress(true);
            reserved.bind(new InetSocketAddress("127.0.0.1", 0));
            sh(QCOW2 + """
                    mv image vm.qcow2; cp c disk.luks; cp c c.raw; ewfacquire -uqt case c.raw
                    mkdir overlays; qemu-img create -qf qcow2 -F qcow2 -b ../vm.qcow2 overlays/today.qcow2
                    """ + commands.replace("10809", String.valueOf(reserved.getLocalPort()))
                    + "\ncmp today.img data");
        }
    }
}
