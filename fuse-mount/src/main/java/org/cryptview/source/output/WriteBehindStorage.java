package org.cryptview.source.output;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import org.cryptview.fs.writeback.BackgroundWorker;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.Storage;
import org.cryptview.storage.StorageFullException;
import org.cryptview.user.Failure;
import org.jspecify.annotations.Nullable;

/**
 * Lets a second thread do the large writes, while the caller encrypts the next. All else waits for those, so the order stays as it
 * was. A failure shows at a later call, a sync at the latest, and from then on at every call that changes something.
 */
public final class WriteBehindStorage extends ForwardingStorage {
    private static final int SMALLEST = 64 * 1024;
    private static final int BATCH = 1 << 20;
    private static final int MOST_WAITING = 4;

    private final Storage storage;
    private final BackgroundWorker writer = new BackgroundWorker("write-behind");
    private volatile @Nullable IOException failure;

    /* Guarded by this. */
    private final Deque<Batch> waiting = new ArrayDeque<>();
    private final Deque<ByteBuffer> spare = new ArrayDeque<>();

    /** Consecutive writes gather here, since waking the thread for each would cost what it saves. */
    private ByteBuffer filling = ByteBuffer.allocateDirect(BATCH);

    private long start;

    private record Batch(ByteBuffer bytes, CompletableFuture<Boolean> written) {}

    public WriteBehindStorage(Storage storage) {
        super(storage);
        this.storage = storage;
    }

    @Override
    public synchronized void write(long position, ByteBuffer source) throws IOException {
        if (source.remaining() < SMALLEST || source.remaining() > BATCH) {
            finishWrites();
            storage.write(position, source);
            return;
        }
        if (position != start + filling.position() || source.remaining() > filling.remaining()) {
            submit();
            start = position;
        }
        checkNoneFailed();
        filling.put(source);
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        drain();
        storage.read(position, target);
    }

    @Override
    public void punchHole(long position, long length) throws IOException {
        finishWrites();
        storage.punchHole(position, length);
    }

    @Override
    public void sync() throws IOException {
        finishWrites();
        storage.sync();
    }

    private void finishWrites() throws IOException {
        drain();
        checkNoneFailed();
    }

    private synchronized void drain() {
        submit();
        while (!waiting.isEmpty()) {
            awaitOldest();
        }
    }

    private void submit() {
        if (filling.position() == 0) {
            return;
        }
        ByteBuffer bytes = filling.flip();
        long position = start;
        waiting.add(new Batch(bytes, writer.submit(() -> writeNow(position, bytes))));
        if (waiting.size() > MOST_WAITING) {
            awaitOldest();
        }
        filling =
                spare.isEmpty() ? ByteBuffer.allocateDirect(BATCH) : spare.pop().clear();
    }

    private void awaitOldest() {
        Batch oldest = waiting.remove();
        oldest.written().join();
        spare.push(oldest.bytes());
    }

    private void writeNow(long position, ByteBuffer bytes) {
        try {
            if (failure == null) {
                storage.write(position, bytes);
            }
        } catch (IOException | RuntimeException | Error e) {
            failure = e instanceof IOException known ? known : Failure.of(e);
        }
    }

    /** It is a new one each time, since try-with-resources cannot add an exception to itself. */
    private void checkNoneFailed() throws IOException {
        IOException cause = failure;
        if (cause != null) {
            throw cause instanceof StorageFullException
                    ? new StorageFullException(Failure.reason(cause), cause)
                    : new IOException(Failure.reason(cause), cause);
        }
    }
}
