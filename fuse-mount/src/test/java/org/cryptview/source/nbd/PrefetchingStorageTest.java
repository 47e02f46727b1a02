package org.cryptview.source.nbd;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.junit.jupiter.api.Test;

/** The export holds zeros, and a read that was sent ahead gets sevens, so that each answer shows where it came from. */
class PrefetchingStorageTest {
    private static final byte PREFETCHED = 7;

    private int sent;
    private boolean fails;

    private final Storage storage = new PrefetchingStorage(new MemoryStorage(new byte[1 << 20]), (position, target) -> {
        sent++;
        target.put(0, PREFETCHED);
        return Optional.of(() -> {
            if (fails) {
                throw new IOException("lost");
            }
        });
    });

    private byte firstOf(long position, int length) throws IOException {
        return storage.read(position, length).get();
    }

    @Test
    void itServesOneReadOfTheSameBytes() throws IOException {
        storage.prefetch(512, 512);
        storage.prefetch(512, 512);
        storage.prefetch(4096, 512);
        assertThat(sent).isEqualTo(2);
        assertThat(firstOf(512, 512)).isEqualTo(PREFETCHED);
        assertThat(firstOf(512, 512)).isZero();
        assertThat(firstOf(4096, 1024)).isZero();
    }

    @Test
    void aWriteOutdatesWhatItTouchesAndNoMore() throws IOException {
        for (int at = 0; at < 2048; at += 512) {
            storage.prefetch(at, 512);
        }
        storage.write(1023, ByteBuffer.allocate(513));
        assertThat(new byte[] {firstOf(0, 512), firstOf(512, 512), firstOf(1024, 512), firstOf(1536, 512)})
                .containsExactly(PREFETCHED, 0, 0, PREFETCHED);
    }

    @Test
    void afterAFailureTheReadAsksAgain() throws IOException {
        fails = true;
        storage.prefetch(0, 512);
        assertThat(firstOf(0, 512)).isZero();
    }

    @Test
    void readsThatNeverComeTakeBoundedMemory() {
        for (int at = 0; at < storage.size(); at += 512) {
            storage.prefetch(at, 512);
        }
        assertThat(sent).isEqualTo(128);
    }
}
