package org.cryptview.source.nbd;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/**
 * Fetches what a sequential reader is about to ask for. The longer the server takes to answer, the further it reads ahead.
 *
 * <p>A fetched chunk is dropped once it has been read, when a write touches it, or when it has lain unused for a second. If
 * fetching it fails, the reader asks for its own bytes, and gets its own answer.
 */
final class ReadAheadStorage extends ReadCachingStorage {
    private static final int CHUNK = 1 << 20;
    private static final int MOST_CHUNKS = 32;
    private static final int FEWEST_CHUNKS = 3;

    /** At a gibibyte a second. As many chunks are kept in flight as such a reader would take while one is on its way. */
    private static final long NANOS_TO_READ_A_CHUNK = 1_000_000;

    private static final long STALE_NANOS = 1_000_000_000;
    private static final int MOST_READERS = 4;

    /** A reader must have come so far before it is taken to go on. */
    private static final int LEAST_RUN = 256 << 10;

    private final Executor threads = Executors.newCachedThreadPool(work -> {
        Thread thread = new Thread(work, "read-ahead");
        thread.setDaemon(true);
        return thread;
    });

    /* All guarded by this. */
    private final Map<Long, Chunk> chunks = new HashMap<>();
    private final Deque<ByteBuffer> idleBuffers = new ArrayDeque<>();
    private final Deque<SequentialReader> readers = new ArrayDeque<>();
    private int buffers;

    /** The least that a read has taken of late. */
    private long latency = Long.MAX_VALUE / 2;

    /** Where a reader has come to, how far it has read in a row, and the first chunk that has not been fetched for it. */
    private static final class SequentialReader {
        long end;
        long run;
        long nextChunk;
    }

    private static final class Chunk {
        final ByteBuffer bytes;
        final CompletableFuture<Boolean> arrived = new CompletableFuture<>();
        long lastUsed;
        int unread;

        /** The map, the thread that fetches it, and each reader. Its buffer is free once none is left. */
        int holders = 2;

        Chunk(ByteBuffer bytes) {
            this.bytes = bytes;
            this.unread = bytes.limit();
        }
    }

    ReadAheadStorage(Storage storage) {
        super(storage);
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        if (!follow(position, target.remaining())) {
            timedRead(position, target);
            return;
        }
        for (long at = position; target.hasRemaining(); ) {
            int length = (int) Math.min(target.remaining(), CHUNK - at % CHUNK);
            ByteBuffer piece = target.slice(target.position(), length);
            if (!copyFetched(at, piece)) {
                timedRead(at, piece);
            }
            target.position(target.position() + length);
            at += length;
        }
    }

    private void timedRead(long position, ByteBuffer target) throws IOException {
        long start = System.nanoTime();
        super.read(position, target);
        long taken = System.nanoTime() - start;
        synchronized (this) {
            latency = Math.min(taken, latency + latency / 8);
        }
    }

    /** Notes a read, and fetches ahead of it if it goes on from others. Returns whether a chunk may have its bytes. */
    private synchronized boolean follow(long position, int length) {
        SequentialReader reader = readerAt(position, length);
        boolean isSequential = reader.run >= Math.max(LEAST_RUN, 2L * length);
        reader.run += length;
        reader.end = Math.max(reader.end, position + length);
        if (isSequential) {
            long window = Math.min(
                    reader.run / CHUNK + 1, Math.min(MOST_CHUNKS, FEWEST_CHUNKS + latency / NANOS_TO_READ_A_CHUNK));
            long last = Math.min((size() - 1) / CHUNK, reader.end / CHUNK + window);
            reader.nextChunk = Math.max(reader.nextChunk, reader.end / CHUNK);
            while (reader.nextChunk <= last && fetch(reader.nextChunk)) {
                reader.nextChunk++;
            }
        }
        return chunks.containsKey(position / CHUNK) || chunks.containsKey((position + length - 1) / CHUNK);
    }

    /** Requests that were made in order come a little out of it, through several threads. */
    private SequentialReader readerAt(long position, int length) {
        SequentialReader reader = readers.stream()
                .filter(known -> Math.abs(position - known.end) <= 4L * length + Math.min(known.run / 4, 4L * CHUNK))
                .findFirst()
                .orElseGet(SequentialReader::new);
        if (!readers.remove(reader) && readers.size() == MOST_READERS) {
            // One that has come far outlasts the stray reads in between.
            readers.remove(readers.stream()
                    .filter(known -> known.run < LEAST_RUN)
                    .reduce((first, next) -> next)
                    .orElse(readers.getLast()));
        }
        readers.addFirst(reader);
        return reader;
    }

    /** Returns false if there is no room. */
    private boolean fetch(long index) {
        if (chunks.containsKey(index)) {
            return true;
        }
        if (idleBuffers.isEmpty() && buffers == MOST_CHUNKS) {
            dropStale();
        }
        if (idleBuffers.isEmpty() && buffers < MOST_CHUNKS) {
            idleBuffers.push(ByteBuffer.allocateDirect(CHUNK));
            buffers++;
        }
        if (idleBuffers.isEmpty()) {
            return false;
        }
        Chunk chunk = new Chunk(idleBuffers.pop().clear().limit((int) Math.min(CHUNK, size() - index * CHUNK)));
        chunks.put(index, chunk);
        try {
            threads.execute(() -> fill(index, chunk));
            return true;
        } catch (OutOfMemoryError noThread) {
            release(chunk);
            drop(index);
            return false;
        }
    }

    private void fill(long index, Chunk chunk) {
        boolean arrived = false;
        try {
            timedRead(index * CHUNK, chunk.bytes.duplicate());
            arrived = true;
        } catch (IOException forWhoeverReadsThoseBytes) {
            // They may never be asked for.
        } finally {
            synchronized (this) {
                chunk.lastUsed = System.nanoTime();
                release(chunk);
            }
            chunk.arrived.complete(arrived);
        }
    }

    private boolean copyFetched(long position, ByteBuffer target) {
        long index = position / CHUNK;
        Chunk chunk = hold(index);
        if (chunk == null) {
            return false;
        }
        boolean arrived = chunk.arrived.join();
        if (arrived) {
            target.put(0, chunk.bytes, (int) (position % CHUNK), target.limit());
        }
        synchronized (this) {
            chunk.unread -= target.limit();
            chunk.lastUsed = System.nanoTime();
            if (chunk.unread <= 0 && chunks.remove(index, chunk)) {
                release(chunk);
            }
            release(chunk);
        }
        return arrived;
    }

    private synchronized @Nullable Chunk hold(long index) {
        Chunk chunk = chunks.get(index);
        if (chunk == null || isStale(chunk)) {
            drop(index);
            return null;
        }
        chunk.holders++;
        return chunk;
    }

    private static boolean isStale(Chunk chunk) {
        return chunk.holders == 1 && System.nanoTime() - chunk.lastUsed > STALE_NANOS;
    }

    /** Frees the chunks that no reader is coming to, and those that have lain unused for too long. */
    private void dropStale() {
        for (Map.Entry<Long, Chunk> entry : Map.copyOf(chunks).entrySet()) {
            long index = entry.getKey();
            boolean awaited = readers.stream()
                    .anyMatch(reader -> index >= reader.end / CHUNK - FEWEST_CHUNKS && index < reader.nextChunk);
            if (!awaited || isStale(entry.getValue())) {
                drop(index);
            }
        }
    }

    private void drop(long index) {
        Chunk chunk = chunks.remove(index);
        if (chunk != null) {
            release(chunk);
        }
    }

    private void release(Chunk chunk) {
        if (--chunk.holders == 0) {
            idleBuffers.push(chunk.bytes);
        }
    }

    @Override
    synchronized void invalidate(long position, long length) {
        if (!chunks.isEmpty()) {
            List.copyOf(chunks.keySet()).stream()
                    .filter(index -> index >= position / CHUNK && index * CHUNK < position + length)
                    .forEach(this::drop);
        }
    }
}
