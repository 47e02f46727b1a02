package org.cryptview.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Access;
import org.cryptview.volume.Volume;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Writes with integrity that share a section of the journal: those of one batch, and those of threads that wait together. */
@Timeout(60)
class SharedCommitTest {
    private static final IntegrityImage SMALL = IntegrityImage.SMALL;
    private static final int SECTOR = 512;

    private final AtomicInteger writes = new AtomicInteger();
    private final Semaphore allowedWrites = new Semaphore(1000);
    private volatile int firstFailingWrite = Integer.MAX_VALUE;
    private boolean failsUnchecked;
    private byte[] image;
    private Volume volume;

    @BeforeEach
    void open() throws IOException {
        image = SMALL.format();
        volume = SMALL.open(new Gate(new MemoryStorage(image)), Access.READ_WRITE);
        volume.replayJournal();
        writes.set(0);
    }

    /** Counts the writes, and holds them up or fails them. */
    private final class Gate extends ForwardingStorage {
        Gate(Storage storage) {
            super(storage);
        }

        @Override
        public void write(long position, ByteBuffer source) throws IOException {
            allowedWrites.acquireUninterruptibly();
            if (writes.incrementAndGet() >= firstFailingWrite) {
                if (failsUnchecked) {
                    throw new OutOfMemoryError("the memory is gone");
                }
                throw new IOException("the disk is gone");
            }
            super.write(position, source);
        }
    }

    private static ByteBuffer sectorOf(int value) {
        return ByteBuffer.allocate(SECTOR).put(0, (byte) value);
    }

    /** What whoever opened the container after a kill would find. */
    private byte afterKill(long position) throws IOException {
        try (Volume reopened = SMALL.open(new MemoryStorage(image.clone()), Access.READ_WRITE)) {
            return reopened.read(position, 1).get();
        }
    }

    @Test
    void aBatchIsReadAtOnceAndStoredInOneWrite() throws IOException {
        Closeable batch = volume.beginBatch();
        for (int i = 0; i < 10; i++) {
            volume.write(i % 2 * SECTOR + i, ByteBuffer.wrap(new byte[] {(byte) (i + 1)}));
        }
        assertThat(volume.read(0, 5).array()).containsExactly(1, 0, 3, 0, 5);
        assertThat(writes).hasValue(0);
        batch.close();
        assertThat(writes).hasValue(1);
        for (int i = 0; i < 10; i++) {
            assertThat(afterKill(i % 2 * SECTOR + i)).isEqualTo((byte) (i + 1));
        }
        volume.write(0, sectorOf(77));
        assertThat(afterKill(0)).as("after the batch").isEqualTo((byte) 77);
    }

    @Test
    void aBatchMayGoRoundTheJournal() throws IOException {
        Closeable batch = volume.beginBatch();
        for (int i = 0; i < 1000; i++) {
            volume.write(i % 50 * SECTOR, sectorOf(i));
        }
        batch.close();
        for (int i = 950; i < 1000; i++) {
            assertThat(afterKill(i % 50 * SECTOR)).isEqualTo((byte) i);
        }
    }

    @Test
    void aBatchFailsIfAnotherThreadsCommitHasLostIt() throws IOException {
        Closeable batch = volume.beginBatch();
        volume.write(0, sectorOf(1));
        firstFailingWrite = 1;
        assertThatThrownBy(startWriting(2).outcome()::get).hasRootCauseMessage("the disk is gone");
        assertThatThrownBy(batch::close).hasMessageContaining("the disk is gone");
        assertThat(volume.read(0, 1).get()).isZero();
    }

    @Test
    void aBatchFailsIfASectionThatFilledUpWasLostToAnError() {
        failsUnchecked = true;
        firstFailingWrite = 1;
        Closeable batch = volume.beginBatch();
        assertThatThrownBy(() -> volume.write(0, ByteBuffer.allocate(SMALL.size())))
                .isInstanceOf(OutOfMemoryError.class);
        firstFailingWrite = Integer.MAX_VALUE;
        assertThatThrownBy(batch::close).hasMessageContaining("the memory is gone");
    }

    @Test
    void closingLeavesNoSectorInTheJournal() throws IOException {
        byte[] unused = image.clone();
        volume.write(0, ByteBuffer.allocate(10 * SECTOR));
        volume.close();
        // Each of the eight sections has 48 units, which end in a commit ID.
        for (int at = 4096; at < 4096 + 8 * 48 * SECTOR; at += SECTOR) {
            assertThat(ByteBuffer.wrap(image, at, SECTOR - 8)).isEqualTo(ByteBuffer.wrap(unused, at, SECTOR - 8));
        }
    }

    /** A thread, and how its write ends. */
    private record Writer(Thread thread, FutureTask<Integer> outcome) {
        void awaitStandstill() {
            while (thread.getState() != Thread.State.WAITING) {
                Thread.yield();
            }
        }
    }

    private Writer startWriting(int sector) {
        FutureTask<Integer> outcome = new FutureTask<>(() -> {
            volume.write((long) sector * SECTOR, sectorOf(sector));
            return sector;
        });
        Thread thread = new Thread(outcome);
        thread.start();
        return new Writer(thread, outcome);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void threadsThatWaitTogetherShareOneWriteAndItsOutcome(boolean fails) throws Exception {
        firstFailingWrite = fails ? 2 : Integer.MAX_VALUE;
        allowedWrites.drainPermits();
        List<Writer> writers = IntStream.rangeClosed(1, 9)
                .mapToObj(this::startWriting)
                .peek(Writer::awaitStandstill)
                .toList();
        allowedWrites.release(1000);
        assertThat(writers.get(0).outcome().get()).isEqualTo(1);
        for (Writer writer : writers.subList(1, writers.size())) {
            if (fails) {
                assertThatThrownBy(writer.outcome()::get).hasRootCauseMessage("the disk is gone");
            } else {
                int sector = writer.outcome().get();
                assertThat(afterKill((long) sector * SECTOR)).isEqualTo((byte) sector);
            }
        }
        assertThat(writes).hasValue(2);
    }
}
