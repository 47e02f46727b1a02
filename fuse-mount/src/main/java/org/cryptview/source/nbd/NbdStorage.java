package org.cryptview.source.nbd;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.process.Resources;
import org.cryptview.source.Source;
import org.cryptview.storage.Storage;
import org.cryptview.storage.StorageFullException;
import org.cryptview.user.Failure;
import org.jspecify.annotations.Nullable;

/** An NBD export, for any offset and length. Each thread that calls it has a request in flight, on the least busy connection. */
public final class NbdStorage implements Storage {
    private final String name;
    private final NbdConnection.Export export;
    private final boolean writable;
    private final boolean discarding;
    private final Supplier<String> serversWords;
    private final List<NbdConnection> connections;

    /** For callers whose buffers are in Java's heap, where libnbd cannot reach. */
    private final Deque<ByteBuffer> idleBuffers = new ConcurrentLinkedDeque<>();

    /** A write to a part of a block reads the rest and writes it back, so it shares this with no other write. */
    private final ReadWriteLock writes = new ReentrantReadWriteLock();

    private final Object syncLock = new Object();
    private @Nullable IOException failedSync;

    /**
     * Takes connections to one export, which must share its cache among them.
     *
     * @param serversWords what the server has said on its side, if we can hear that
     */
    public static Storage open(
            String name,
            List<NbdConnection> connections,
            boolean writable,
            boolean discarding,
            Supplier<String> serversWords) {
        NbdStorage export = new NbdStorage(name, connections, writable, discarding, serversWords);
        return Source.bounded(new PrefetchingStorage(new ReadAheadStorage(export), export::startRead));
    }

    /** Reads nothing ahead, since another client may be changing the export. */
    static Storage look(String name, NbdConnection connection) {
        return Source.bounded(new NbdStorage(name, List.of(connection), false, false, () -> ""));
    }

    private NbdStorage(
            String name,
            List<NbdConnection> connections,
            boolean writable,
            boolean discarding,
            Supplier<String> serversWords) {
        this.name = name;
        this.export = connections.get(0).export();
        this.writable = writable;
        this.discarding = discarding;
        this.serversWords = serversWords;
        this.connections = List.copyOf(connections);
    }

    @Override
    public boolean isRemote() {
        return true;
    }

    @Override
    public long size() {
        return export.size();
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        for (long next = position; target.hasRemaining(); ) {
            long at = next;
            int length = nextPiece(at, target.remaining());
            ByteBuffer piece = target.slice(target.position(), length);
            if (length < export.block()) {
                piece.put(blockAround(at).slice(inBlock(at), length));
            } else {
                readBlocks(at, piece);
            }
            target.position(target.position() + length);
            next += length;
        }
    }

    @Override
    public void write(long position, ByteBuffer source) throws IOException {
        checkWritable();
        for (long next = position; source.hasRemaining(); ) {
            long at = next;
            int length = nextPiece(at, source.remaining());
            ByteBuffer piece = source.slice(source.position(), length);
            boolean partial = length < export.block();
            Lock lock = partial ? writes.writeLock() : writes.readLock();
            lock.lock();
            try {
                ByteBuffer blocks = partial ? blockAround(at).put(inBlock(at), piece, 0, length) : piece;
                writeBlocks(at - inBlock(at), blocks);
            } finally {
                lock.unlock();
            }
            source.position(source.position() + length);
            next += length;
        }
    }

    @Override
    public void punchHole(long position, long length) throws IOException {
        checkWritable();
        if (!discarding || !export.frees()) {
            throw new UnsupportedException(name + " cannot have holes");
        }
        int head = (int) Math.min(length, inBlock(-position));
        int tail = inBlock(length - head);
        long end = position + length - tail;
        write(position, ByteBuffer.allocate(head));
        write(end, ByteBuffer.allocate(tail));
        for (long next = position + head; next < end; next += export.maximum()) {
            long at = next;
            writes.readLock().lock();
            try {
                send("make a hole in", connection -> connection.zero(at, Math.min(export.maximum(), end - at)));
            } finally {
                writes.readLock().unlock();
            }
        }
    }

    /** Once a sync has failed, all later ones do: the server's system may report lost writes only once. */
    @Override
    public void sync() throws IOException {
        synchronized (syncLock) {
            if (failedSync == null && writable) {
                try {
                    if (export.flushes()) {
                        send("sync", this::flushAll);
                    } else {
                        // Each write had FUA, if the server takes that. All that is left to see is that it is there.
                        blockAround(0);
                    }
                } catch (IOException e) {
                    failedSync = e;
                }
            }
            if (failedSync != null) {
                throw like(failedSync, Failure.reason(failedSync));
            }
        }
    }

    /** The server promises that one flush would do. Each connection that has written gets its own all the same, side by side. */
    private void flushAll(NbdConnection evenIfClean) throws IOException {
        try (Resources awaited = new Resources()) {
            for (NbdConnection connection : connections) {
                if (connection.takeNeedForFlush() || connection.equals(evenIfClean)) {
                    CommandQueue.Command flush = connection.startFlush();
                    awaited.add(flush::await);
                }
            }
        }
    }

    private Optional<PrefetchingStorage.Reply> startRead(long position, ByteBuffer target) {
        int length = target.remaining();
        if (length < export.block() || nextPiece(position, length) != length) {
            return Optional.empty();
        }
        try {
            return Optional.of(leastBusy().startRead(position, target)::await);
        } catch (IOException reportedByTheReadItself) {
            return Optional.empty();
        }
    }

    private void readBlocks(long position, ByteBuffer target) throws IOException {
        if (target.isDirect()) {
            send("read", connection -> connection.read(position, target));
            return;
        }
        ByteBuffer direct = borrow(target.remaining());
        try {
            readBlocks(position, direct);
            target.put(target.position(), direct, 0, direct.limit());
        } finally {
            idleBuffers.push(direct);
        }
    }

    private void writeBlocks(long position, ByteBuffer source) throws IOException {
        if (source.isDirect()) {
            send("write to", connection -> connection.write(position, source));
            return;
        }
        ByteBuffer direct = borrow(source.remaining());
        try {
            writeBlocks(position, direct.put(source.duplicate()).flip());
        } finally {
            idleBuffers.push(direct);
        }
    }

    private ByteBuffer borrow(int length) {
        ByteBuffer idle = idleBuffers.poll();
        boolean fits = idle != null && idle.capacity() >= length;
        return (fits ? requireNonNull(idle) : ByteBuffer.allocateDirect(Integer.highestOneBit(2 * length - 1)))
                .clear()
                .limit(length);
    }

    private void checkWritable() throws IOException {
        if (!writable) {
            throw new IOException(name + " is open for reading only");
        }
    }

    /** The length of either whole blocks, or a part of one. */
    private int nextPiece(long position, int remaining) {
        if (inBlock(position) != 0 || remaining < export.block()) {
            return Math.min(remaining, export.block() - inBlock(position));
        }
        return Math.min(remaining - inBlock(remaining), Math.min(export.maximum(), NbdConnection.LARGEST_TRANSFER));
    }

    private int inBlock(long position) {
        return Math.floorMod(position, export.block());
    }

    private ByteBuffer blockAround(long position) throws IOException {
        ByteBuffer block = ByteBuffer.allocate(export.block());
        readBlocks(position - inBlock(position), block);
        return block;
    }

    private void send(String verb, IOConsumer<NbdConnection> request) throws IOException {
        try {
            request.accept(leastBusy());
        } catch (IOException e) {
            String words = serversWords.get();
            throw like(
                    e,
                    "cannot " + verb + " " + name + ": " + Failure.reason(e) + (words.isEmpty() ? "" : "; " + words));
        }
    }

    private NbdConnection leastBusy() {
        NbdConnection best = connections.get(0);
        for (NbdConnection connection : connections) {
            best = connection.load() < best.load() ? connection : best;
        }
        return best;
    }

    private static IOException like(IOException cause, String message) {
        return cause instanceof StorageFullException
                ? new StorageFullException(message, cause)
                : new IOException(message, cause);
    }
}
