package org.cryptview.it;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An open vault while the machine shuts down, or while its software is replaced. */
@LittleCryptography
class ShutdownAndUpdateTest extends ShellTest {
    /** A program goes on writing after the signal, as an editor that saves its files does. */
    @ParameterizedTest
    @CsvSource({"cv, qcow2", "cv, raw", "cryptview, qcow2"})
    void sigtermToEveryProcessAtOnceLosesNothing(String program, String format) {
        withUsers("""
                vault c; qemu-img convert -f raw -O %2$s c disk; chown nobody disk; noise 2M >data
                SHUTS_DOWN=$PWD %1$s open disk f -d key
                user sh -ec 'exec >f/saved; head -c 1M data; : >begun; until [ -e signalled ]; do sleep 0.1; done; tail -c 1M data' &
                eventually test -e begun
                all=$(grep -lszx "SHUTS_DOWN=$PWD" /proc/[0-9]*/environ | cut -d/ -f3) || true
                kill $all; kill -HUP $all; sleep 1; : >signalled; wait $!
                for pid in $all; do eventually has_ended $pid; done; nothing_is_left
                cryptview extract disk out -d key; cmp data out/saved
                """.formatted(program, format));
    }

    /** A package manager puts new files in the old ones' places. */
    @Test
    void aVaultStillClosesAfterJavaAndCryptviewWereReplaced() {
        sh("""
                vault c; mkdir -p app/bin jdk; cp "$ROOT/bin/cryptview" app/bin; cp -a "$ROOT/fuse-mount/target/lib" app
                rm -f app/lib/classes-*; cp -rL '%s'/{bin,conf,lib,release} jdk 2>/dev/null || test -x jdk/bin/java
                JAVA_HOME=$PWD/jdk app/bin/cryptview open c f -d key; echo kept >f/note; pid=$(daemon_of run/cryptview/*)
                rm -r app jdk; mkdir -p jdk/lib app/lib; cp /bin/false jdk/lib/jspawnhelper; noise 1M >app/lib/cryptview.jar
                kill $pid; eventually has_ended $pid; nothing_is_left
                cryptview extract c out -d key; grep -x kept out/note
                """.formatted(System.getProperty("java.home")));
    }
}
