package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import org.cryptview.os.process.Resources;
import org.cryptview.storage.Storage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sets of E01 files that ewfacquire made. */
@LittleCryptography
class EvidenceSourceTest extends SourceTest {
    private void acquire(String compression, String then) {
        make("noise 3M | base64 -w0 >data.raw; ewfacquire -u -q -t e -S 1MiB -c " + compression
                + " data.raw; test -e e.E03\n" + then);
    }

    @Test
    void aSplitSetIsOneReadOnlyDisk() throws IOException {
        acquire("fast", "");
        assertThat(bytesOf(source("e.E01", false))).isEqualTo(bytesOf("data.raw"));
        try (Resources resources = new Resources()) {
            assertThat(claim(source("e.E01", false), false, resources).read(999_999, 77_777))
                    .isEqualTo(ByteBuffer.wrap(bytesOf("data.raw"), 999_999, 77_777));
            assertThat(failure(() -> claim(source("e.E01", false), true, resources)))
                    .hasMessageContaining("evidence");
        }
        assertThat(failure(() -> source("e.E02", false))).hasMessageContaining("is segment 2");
    }

    @Test
    void aLargeSetIsReadAnywhereWithFewOpenFiles() throws IOException {
        make("noise 40M >data.raw; ewfacquire -u -q -t e -S 1MiB -c none data.raw; test -e e.E40");
        byte[] expected = bytesOf("data.raw");
        try (Resources resources = new Resources()) {
            Storage storage = source("e.E01", false).look(resources);
            for (int at : new Random(1).ints(500, 0, expected.length - 9000).toArray()) {
                assertThat(storage.read(at, 9000)).isEqualTo(ByteBuffer.wrap(expected, at, 9000));
            }
            String open =
                    sh("ls -l /proc/" + ProcessHandle.current().pid() + "/fd 2>&1 | grep -cF \"$PWD/e.E\" || true");
            assertThat(open).isEqualTo("1");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"rm e.E02", "rm \"$(ls e.E* | tail -1)\"", "truncate -s 500K e.E02"})
    void aSetThatIsNotWholeIsRefused(String damage) {
        acquire("fast", damage);
        assertThat(failure(() -> bytesOf(source("e.E01", false)))).hasMessageContaining("is not whole");
    }

    @ParameterizedTest
    @ValueSource(strings = {"none", "fast"})
    void aDamagedChunkFailsEveryTimeAndAlone(String compression) throws IOException {
        acquire(compression, "head -c 8 /dev/zero | put e.E01 10000");
        try (Resources resources = new Resources()) {
            Storage storage = source("e.E01", false).look(resources);
            for (int position : List.of(0, 0, 32_767, 9000)) {
                assertThat(failure(() -> storage.read(position, 1))).hasMessageContaining("fails its checksum");
                assertThat(storage.read(32_768, 512)).isEqualTo(ByteBuffer.wrap(bytesOf("data.raw"), 32_768, 512));
            }
        }
    }
}
