package org.cryptview.fs.writeback;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.error.BadSectorException;
import org.cryptview.storage.Storage;

/**
 * Carries the data of files to and from the volume, and bounds how much of it is not yet synced.
 *
 * <p>A commit must sync all data first, and the system's cache would take minutes' worth of it for a slow disk. So, as in
 * Linux's own writeback, a sync begins in the background at half the limit, and writers wait at the limit. That is what the
 * disk has lately synced in {@link #LONGEST_SYNC}.
 */
public final class FileData {
    /** A commit may need two, and the timer leaves it two seconds. */
    private static final long LONGEST_SYNC = Duration.ofMillis(750).toNanos();

    private static final long LOWEST_LIMIT = 2 << 20;

    /** A disk can turn slow at any moment, as a stick does when its own cache is full. */
    private static final long HIGHEST_LIMIT = 256 << 20;

    private static final int FASTEST_GROWTH = 4;
    private static final int LARGEST_SECTOR = 4096;

    private final Storage volume;
    private final WriteState state;
    private final Runnable beforeBlocking;
    private final BackgroundWorker worker = new BackgroundWorker("fs-writeback");

    /* Bytes since the start. Those of a write count once it has returned, so that any later sync covers them. */
    private final AtomicLong written = new AtomicLong();
    private final AtomicLong synced = new AtomicLong();

    private volatile long limit = LOWEST_LIMIT;
    private volatile CompletableFuture<Boolean> writeback = CompletableFuture.completedFuture(true);

    public FileData(Storage volume, WriteState state, Runnable beforeBlocking) {
        this.volume = volume;
        this.state = state;
        this.beforeBlocking = beforeBlocking;
    }

    /** As in Linux, a failure concerns only this read. */
    public void read(long position, ByteBuffer target) throws IOException {
        volume.read(position, target);
    }

    /** A failure stops all writing, unless it comes from reading the rest of a sector that is bad. */
    public void write(long position, ByteBuffer source) throws IOException {
        int length = source.remaining();
        try {
            volume.write(position, source);
        } catch (IOException | RuntimeException e) {
            if (!(e instanceof BadSectorException) && !endsInBadSector(position, length)) {
                state.stop(e, WriteState.Stage.STOPPED);
            }
            throw e;
        } finally {
            written.addAndGet(length);
        }
    }

    public long unsynced() {
        return written.get() - synced.get();
    }

    /** Waits until the disk has caught up. A writer calls this before it takes any lock. */
    public void throttle() {
        while (unsynced() >= limit / 2 && state.isWriting()) {
            CompletableFuture<Boolean> running = startWriteback();
            if (unsynced() < limit) {
                return;
            }
            beforeBlocking.run();
            running.join();
        }
    }

    public void sync() throws IOException {
        long start = System.nanoTime();
        long bytes = syncBy(volume::sync);
        adjustLimit(bytes, Math.max(1, System.nanoTime() - start));
    }

    /**
     * Runs what includes a sync. After a failure, nobody knows which data is on disk, so no transaction may point to any.
     *
     * @return the bytes that it has synced, and no other sync beside it
     */
    public long syncBy(IORunnable syncing) throws IOException {
        long covered = written.get();
        try {
            syncing.run();
        } catch (IOException | RuntimeException | Error e) {
            state.stop(e, WriteState.Stage.ENDED);
            throw e;
        }
        return Math.max(0, covered - synced.getAndAccumulate(covered, Math::max));
    }

    /** Returns once nothing goes on in the background. */
    public void awaitWriteback() {
        writeback.join();
    }

    /** Whether a range has only a part of a sector that cannot be read. */
    private boolean endsInBadSector(long position, int length) {
        try {
            for (long edge : new long[] {position, position + length}) {
                if (edge % LARGEST_SECTOR != 0) {
                    volume.read(edge - 1, 1);
                }
            }
            return false;
        } catch (IOException e) {
            return true;
        }
    }

    private CompletableFuture<Boolean> startWriteback() {
        synchronized (worker) {
            if (writeback.isDone()) {
                writeback = worker.submit(this::sync);
            }
            return writeback;
        }
    }

    /** A quick sync of little data tells nothing of the disk's rate. */
    private synchronized void adjustLimit(long bytes, long nanos) {
        if (bytes >= limit / FASTEST_GROWTH || nanos > LONGEST_SYNC) {
            long fitting = (long) ((double) bytes / nanos * LONGEST_SYNC);
            limit = Math.max(LOWEST_LIMIT, Math.min(fitting, Math.min(FASTEST_GROWTH * limit, HIGHEST_LIMIT)));
        }
    }
}
