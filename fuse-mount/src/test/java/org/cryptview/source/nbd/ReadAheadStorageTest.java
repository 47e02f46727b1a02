package org.cryptview.source.nbd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class ReadAheadStorageTest {
    private static final int MIB = 1 << 20;
    private static final int PIECE = 128 << 10;

    private final Random random = new Random(24);
    private final byte[] bytes = new byte[12 * MIB + 999];
    private final AtomicLong fetched = new AtomicLong();

    /** What the server does after it has read the bytes, and before it answers. */
    private interface Interference {
        void after(long position, int length) throws IOException;
    }

    private Storage readingAhead(Interference interference) {
        random.nextBytes(bytes);
        return new ReadAheadStorage(new ForwardingStorage(new MemoryStorage(bytes)) {
            @Override
            public void read(long position, ByteBuffer target) throws IOException {
                int length = target.remaining();
                super.read(position, target);
                fetched.addAndGet(length);
                interference.after(position, length);
            }
        });
    }

    private void check(Storage storage, int from, int to) throws IOException {
        for (int at = from; at < to; at += PIECE) {
            int length = Math.min(PIECE, to - at);
            assertThat(storage.read(at, length)).isEqualTo(ByteBuffer.wrap(bytes, at, length));
        }
    }

    @Test
    void aSequentialReaderGetsEachByteFromLargeRequests() throws IOException {
        AtomicLong requests = new AtomicLong();
        check(readingAhead((position, length) -> requests.incrementAndGet()), 77, bytes.length);
        assertThat(requests.get()).isLessThan(bytes.length / PIECE / 2);
    }

    @Test
    void scatteredReadsFetchNothingMore() throws IOException {
        Storage storage = readingAhead((position, length) -> {});
        for (int i = 0; i < 500; i++) {
            int at = random.nextInt(bytes.length - 4096);
            check(storage, at, at + 4096);
        }
        assertThat(fetched).hasValue(500 * 4096);
    }

    @Test
    void aWriteAheadOfTheReaderIsSeen() throws IOException {
        Storage storage = readingAhead((position, length) -> {});
        for (int at = 0; at < 9 * MIB; at += PIECE) {
            check(storage, at, at + PIECE);
            storage.write(at + random.nextInt(3 * MIB), ByteBuffer.allocate(8).putLong(0, random.nextLong()));
        }
    }

    @Test
    void soIsOneThatOvertakesAFetchInFlight() throws IOException {
        CompletableFuture<Boolean> hasOldBytes = new CompletableFuture<>();
        CompletableFuture<Boolean> written = new CompletableFuture<>();
        Storage storage = readingAhead((position, length) -> {
            if (position == 2 * MIB && hasOldBytes.complete(true)) {
                written.join();
            }
        });
        check(storage, 0, 2 * MIB);
        hasOldBytes.join();
        storage.write(2 * MIB + 5, ByteBuffer.allocate(100));
        written.complete(true);
        check(storage, 2 * MIB, 3 * MIB);
    }

    @Test
    void aBadSectorFailsOnlyTheReadThatHasIt() throws IOException {
        int bad = 5 * MIB + 3 * PIECE;
        Storage storage = readingAhead((position, length) -> {
            if (position <= bad && bad < position + length) {
                throw new IOException("bad sector");
            }
        });
        check(storage, 0, bad);
        assertThatThrownBy(() -> storage.read(bad, PIECE)).hasMessage("bad sector");
        check(storage, bad + PIECE, bytes.length);
    }
}
