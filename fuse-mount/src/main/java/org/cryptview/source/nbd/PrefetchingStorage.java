package org.cryptview.source.nbd;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/**
 * Sends the small reads that a caller announces, so that one thread can have many in flight. Each waits here for the read of
 * the same bytes. If a write has touched it since, or it has failed, that read asks the server again.
 */
final class PrefetchingStorage extends ReadCachingStorage {
    private static final int LARGEST = 32 << 10;
    private static final int MOST_BUFFERS = 128;

    private final Sender sender;

    /* Guarded by this. */
    private final Map<Long, Prefetch> byPosition = new HashMap<>();
    private final Deque<ByteBuffer> idleBuffers = new ArrayDeque<>();
    private int buffers;

    /** Sends a read without waiting, unless it cannot. */
    interface Sender {
        Optional<Reply> startRead(long position, ByteBuffer target);
    }

    /** The buffer has the bytes once this returns. */
    interface Reply {
        void await() throws IOException;
    }

    private static final class Prefetch {
        final ByteBuffer bytes;
        final Reply reply;
        volatile boolean isOutdated;

        Prefetch(ByteBuffer bytes, Reply reply) {
            this.bytes = bytes;
            this.reply = reply;
        }
    }

    PrefetchingStorage(Storage storage, Sender sender) {
        super(storage);
        this.sender = sender;
    }

    /** It is sent and noted in one step, so that no write can end in between. */
    @Override
    public synchronized void prefetch(long position, int length) {
        if (length > LARGEST
                || byPosition.containsKey(position)
                || (idleBuffers.isEmpty() && buffers == MOST_BUFFERS)) {
            return;
        }
        if (idleBuffers.isEmpty()) {
            idleBuffers.push(ByteBuffer.allocateDirect(LARGEST));
            buffers++;
        }
        sender.startRead(position, idleBuffers.element().clear().limit(length))
                .ifPresent(reply -> byPosition.put(position, new Prefetch(idleBuffers.pop(), reply)));
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        Prefetch prefetch = take(position);
        if (prefetch == null || !copy(prefetch, target)) {
            super.read(position, target);
        }
    }

    private synchronized @Nullable Prefetch take(long position) {
        return byPosition.remove(position);
    }

    private boolean copy(Prefetch prefetch, ByteBuffer target) {
        try {
            prefetch.reply.await();
            boolean serves = !prefetch.isOutdated && prefetch.bytes.limit() == target.remaining();
            if (serves) {
                target.put(prefetch.bytes);
            }
            return serves;
        } catch (IOException reportedOnTheSecondTry) {
            return false;
        } finally {
            synchronized (this) {
                idleBuffers.push(prefetch.bytes);
            }
        }
    }

    @Override
    synchronized void invalidate(long position, long length) {
        byPosition.forEach((start, prefetch) -> {
            if (start < position + length && position < start + prefetch.bytes.limit()) {
                prefetch.isOutdated = true;
            }
        });
    }
}
