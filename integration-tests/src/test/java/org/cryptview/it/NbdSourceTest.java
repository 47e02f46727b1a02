package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.process.Resources;
import org.cryptview.source.Source;
import org.cryptview.source.Sources;
import org.cryptview.storage.Storage;
import org.cryptview.storage.StorageFullException;
import org.cryptview.user.ExitCode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Exports of nbdkit, whose filters make it as strict or as faulty as a server can be. */
@LittleCryptography
class NbdSourceTest extends SourceTest {
    private Source serve(String arguments) throws IOException {
        make("noise 6M >data; nbdkit -U \"$PWD/socket\" -P \"$PWD/pid\" " + arguments + "; eventually test -s pid");
        return Sources.named("nbd+unix:///?socket=" + folder.resolve("socket"), false);
    }

    @Test
    void aServersBlockSizesAreKept() throws IOException {
        Source source = serve("--filter=blocksize-policy file data blocksize-minimum=4096 blocksize-preferred=4096"
                + " blocksize-maximum=65536 blocksize-error-policy=error");
        byte[] expected = bytesOf("data");
        try (Resources resources = new Resources()) {
            Storage storage = claim(source, true, resources);
            scribble(storage, expected);
            for (int length : List.of(0, 10, 5000, 300_000)) {
                storage.punchHole(3L * length + 1, length);
                Arrays.fill(expected, 3 * length + 1, 4 * length + 1, (byte) 0);
            }
        }
        assertThat(bytesOf("data")).isEqualTo(expected);
        assertThat(bytesOf(source)).isEqualTo(expected);
    }

    @Test
    void aLostServerFailsEveryRequest() throws IOException {
        try (Resources resources = new Resources()) {
            Storage storage = claim(serve("file data"), true, resources);
            sh("kill -9 \"$(<pid)\"; eventually has_ended \"$(<pid)\"");
            assertThat(failure(() -> storage.read(0, 512))).hasMessageContaining("cannot read nbd+unix");
            assertThat(failure(() -> storage.write(0, ByteBuffer.allocate(512))))
                    .hasMessageContaining("is lost");
            assertThat(failure(storage::sync)).hasMessageContaining("is lost");
        }
    }

    @Test
    void aFailedSyncIsNeverForgottenAndAFullServerIsNamed() throws IOException {
        Source source = serve("""
                eval get_size='echo 4096' pread='head -c $3 /dev/zero' pwrite='cat >/dev/null; echo ENOSPC >&2; exit 1' \
                flush="if mkdir $PWD/flushed; then echo EIO >&2; exit 1; fi"\
                """);
        try (Resources resources = new Resources()) {
            Storage storage = claim(source, true, resources);
            assertThatThrownBy(() -> storage.write(0, ByteBuffer.allocate(512)))
                    .isInstanceOf(StorageFullException.class);
            assertThatThrownBy(() -> storage.punchHole(0, 512)).isInstanceOf(UnsupportedException.class);
            assertThat(failure(storage::sync)).hasMessageContaining("Input/output error");
            assertThat(failure(storage::sync)).hasMessageContaining("Input/output error");
            claim(source, true, resources).sync();
        }
    }

    @Test
    void aReadOnlyExportSaysSo() throws IOException {
        Source source = serve("-r file data");
        assertThat(source.readOnlyReason()).contains("the server exports it read-only");
        try (Resources resources = new Resources()) {
            assertThat(failure(() -> source.openForKeys(resources))).hasMessageContaining("for writing");
        }
    }

    @Test
    void aMissingServerIsAMissingContainer() throws IOException {
        Source source = Sources.named("nbd+unix:///?socket=" + folder.resolve("socket"), false);
        assertThat(failure(() -> bytesOf(source)).code()).isEqualTo(ExitCode.NO_CONTAINER);
    }

    @ParameterizedTest
    @CsvSource({"native, each write waits, fua", "none, even synced writes may be lost, ''"})
    void aServerWithoutFlushIsWarnedOfAndGetsFuaIfItTakesThat(String fua, String warning, String flags)
            throws IOException {
        Source source = serve("""
                eval get_size='echo 4096' pread='head -c $3 /dev/zero' can_write='exit 0' can_flush='exit 3' \
                can_fua='echo %s' pwrite="cat >/dev/null; echo \\$5 >$PWD/flags"\
                """.formatted(fua));
        try (Resources resources = new Resources()) {
            Storage storage = claim(source, true, resources);
            storage.write(0, ByteBuffer.allocate(512));
            storage.sync();
        }
        assertThat(sh("cat flags")).isEqualTo(flags);
        assertThat(run("cryptview key remove '" + source + "' -d key").err()).contains("offers no flush", warning);
    }

    @Test
    void tlsIsRefusedByNameWithARelayThatWorks() {
        sh("""
                noise 64K >plain; seal plain c; echo "me:$(openssl rand -hex 32)" >psk
                nbdkit -U tls -P pid --tls=require --tls-psk="$PWD/psk" file c; eventually test -s pid
                not cryptview info "nbds+unix://me@/?socket=tls&tls-psk-file=$PWD/psk" 2>said
                grep -F 'nbds+unix:// is not supported' said; eval "$(sed -n 's/^hint: .* a relay: //p' said)"
                cryptview decrypt 'nbd+unix:///?socket=relay.socket' - -d key 2>said | cmp - plain; test ! -s said
                """);
        for (String scheme : List.of("nbds", "nbd+vsock", "nbd+ssh")) {
            assertThat(failure(() -> Sources.named(scheme + "://example.invalid/", false)))
                    .hasMessageStartingWith(scheme + ":// is not supported");
        }
    }
}
