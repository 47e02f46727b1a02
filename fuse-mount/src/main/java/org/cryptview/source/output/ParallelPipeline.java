package org.cryptview.source.output;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.stream.Stream;
import org.cryptview.user.Failure;
import org.jspecify.annotations.Nullable;

/** Streams bytes through all cores in constant memory. Chunks are read and written in order, and worked on at once. */
public final class ParallelPipeline {
    private static final int CHUNK = 512 * 1024;

    /** A command may run one pipeline for each of many files, and only a collection would free their buffers. */
    private static final Deque<ByteBuffer> SPARE = new ConcurrentLinkedDeque<>();

    private final Stage reader;
    private final Stage worker;
    private final Stage writer;
    private final int chunkLength;
    private final Object reading = new Object();
    private long read;
    private boolean exhausted;
    private long written;
    private @Nullable Throwable failure;

    /** One of the three steps, for the chunk at {@code position}. */
    @FunctionalInterface
    public interface Stage {
        void apply(long position, ByteBuffer chunk) throws IOException;
    }

    /**
     * Sets the steps up.
     *
     * @param unit chunks are a multiple of it
     * @param reader lowers the limit of the last chunk, if need be to zero
     */
    public ParallelPipeline(int unit, Stage reader, Stage worker, Stage writer) {
        this.chunkLength = CHUNK / unit * unit;
        this.reader = reader;
        this.worker = worker;
        this.writer = writer;
    }

    /** Returns the number of bytes written. */
    public long run() throws IOException {
        List<CompletableFuture<Void>> threads = Stream.generate(
                        () -> CompletableFuture.runAsync(this::serve, task -> new Thread(task).start()))
                .limit(Runtime.getRuntime().availableProcessors())
                .toList();
        threads.forEach(CompletableFuture::join);
        synchronized (this) {
            if (failure != null) {
                throw failure instanceof IOException known ? known : Failure.of(failure);
            }
            return written;
        }
    }

    private void serve() {
        ByteBuffer memory = SPARE.poll();
        try {
            memory = memory == null ? ByteBuffer.allocateDirect(CHUNK) : memory;
            ByteBuffer chunk = memory.slice(0, chunkLength);
            for (long position = next(chunk); chunk.limit() > 0; position = next(chunk)) {
                worker.apply(position, chunk.rewind());
                if (!awaitTurn(position)) {
                    return;
                }
                writer.apply(position, chunk.rewind());
                finish(chunk.limit());
            }
        } catch (IOException | InterruptedException | RuntimeException | Error e) {
            fail(e);
        } finally {
            Optional.ofNullable(memory).ifPresent(SPARE::push);
        }
    }

    private long next(ByteBuffer chunk) throws IOException {
        synchronized (reading) {
            long position = read;
            if (exhausted) {
                chunk.limit(0);
            } else {
                reader.apply(position, chunk.clear());
            }
            exhausted = chunk.limit() < chunkLength;
            read += chunk.limit();
            return position;
        }
    }

    private synchronized boolean awaitTurn(long position) throws InterruptedException {
        while (written != position && failure == null) {
            wait();
        }
        return failure == null;
    }

    private synchronized void finish(int length) {
        written += length;
        notifyAll();
    }

    private synchronized void fail(Throwable cause) {
        failure = requireNonNullElse(failure, cause);
        notifyAll();
    }
}
