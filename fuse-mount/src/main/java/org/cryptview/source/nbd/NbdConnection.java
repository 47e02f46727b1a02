package org.cryptview.source.nbd;

import static java.util.Objects.requireNonNullElse;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import jnr.ffi.Pointer;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.ffi.NativeLibraries;
import org.cryptview.os.posix.Posix;
import org.cryptview.storage.StorageFullException;
import org.cryptview.user.PrintableText;
import org.jspecify.annotations.Nullable;

/** One connection to an NBD server. It carries any number of requests at once, and is not made again once it is lost. */
public final class NbdConnection implements Closeable {
    /** The most that one read or write may carry. */
    static final int LARGEST_TRANSFER = 1 << 20;

    static final String LOST = "the connection to the server is lost";

    /** What the protocol lets a client assume of a server that names no maximum. */
    private static final int USUAL_MAXIMUM = 32 << 20;

    private static final int ENOTCONN = Posix.IS_MAC ? 57 : 107;
    private static final int ENOSPC = 28;

    private final LibNbd library;
    private final Pointer handle;
    private final Export export;
    private final NbdCommands commands = new NbdCommands();
    private final CommandQueue queue;
    private final AtomicInteger load = new AtomicInteger();
    private final AtomicBoolean needsFlush = new AtomicBoolean();
    private boolean closed;

    /**
     * What the server offers.
     *
     * @param block every request starts and ends at a multiple of this
     * @param forcesWrites whether a write can ask to be on the disk before it is answered (FUA)
     * @param sharesCache whether all connections see each other's writes, and a flush on one covers them all
     */
    public record Export(
            long size,
            int block,
            int maximum,
            boolean readOnly,
            boolean flushes,
            boolean forcesWrites,
            boolean frees,
            boolean sharesCache) {}

    private NbdConnection(LibNbd library, IOConsumer<Pointer> handshake) throws IOException {
        this.library = library;
        Pointer created = library.nbd_create();
        if (created == null) {
            throw failure(library);
        }
        handle = created;
        try {
            handshake.accept(handle);
            int block = (int) Math.max(1, library.nbd_get_block_size(handle, LibNbd.SIZE_MINIMUM));
            long stated = library.nbd_get_block_size(handle, LibNbd.SIZE_MAXIMUM);
            int maximum = (int) (stated > 0 ? Math.min(stated, USUAL_MAXIMUM) : USUAL_MAXIMUM);
            export = new Export(
                    checked(library, library.nbd_get_size(handle)) / block * block,
                    block,
                    Math.max(block, maximum / block * block),
                    library.nbd_is_read_only(handle) == 1,
                    library.nbd_can_flush(handle) == 1,
                    library.nbd_can_fua(handle) == 1,
                    library.nbd_can_zero(handle) == 1 && library.nbd_can_trim(handle) == 1,
                    library.nbd_can_multi_conn(handle) == 1);
            queue = new CommandQueue(library, handle);
        } catch (IOException e) {
            library.nbd_close(handle);
            throw e;
        }
    }

    public static LibNbd library(String source) throws UnsupportedException {
        return NativeLibraries.require(LibNbd.class, "libnbd", List.of(0), "libnbd0", source);
    }

    /** Waits for as long as the server takes. */
    public static NbdConnection toSocket(LibNbd library, Path socket) throws IOException {
        return new NbdConnection(
                library, handle -> checked(library, library.nbd_connect_unix(handle, socket.toString())));
    }

    /** A server that takes one client at a time lets the next one wait in silence, so this gives up in the end. */
    static NbdConnection toUri(LibNbd library, String uri, Duration patience) throws IOException {
        return new NbdConnection(library, handle -> {
            checked(library, library.nbd_aio_connect_uri(handle, uri));
            while (library.nbd_aio_is_connecting(handle) == 1) {
                if (checked(library, library.nbd_poll(handle, (int) patience.toMillis())) == 0) {
                    throw new IOException("the server has not answered for " + patience.toSeconds() + " seconds");
                }
            }
            if (library.nbd_aio_is_ready(handle) != 1) {
                throw failure(library);
            }
            TcpKeepAlive.turnOn(library.nbd_aio_get_fd(handle));
        });
    }

    public Export export() {
        return export;
    }

    /** How many requests are in flight. */
    int load() {
        return load.get();
    }

    /** Here and in {@link #write}, the buffer is a direct one, and its position does not move. */
    void read(long position, ByteBuffer target) throws IOException {
        run(() -> commands.read(handle, position, target), target);
    }

    CommandQueue.Command startRead(long position, ByteBuffer target) throws IOException {
        return queue.send(() -> commands.read(handle, position, target), target);
    }

    void write(long position, ByteBuffer source) throws IOException {
        run(() -> commands.write(handle, position, source, writeFlags()), source);
        needsFlush.set(true);
    }

    /** Unlike a trim, this promises zeros. The server may free the range. */
    void zero(long position, long length) throws IOException {
        run(() -> commands.zero(handle, position, length, writeFlags()), null);
        needsFlush.set(true);
    }

    /** Without a flush, a change can be made to last only as it is sent. */
    private int writeFlags() {
        return !export.flushes() && export.forcesWrites() ? LibNbd.CMD_FLAG_FUA : 0;
    }

    /** Whether a change has been acknowledged here since this was last asked. */
    boolean takeNeedForFlush() {
        return needsFlush.getAndSet(false);
    }

    CommandQueue.Command startFlush() throws IOException {
        return queue.send(() -> commands.flush(handle), null);
    }

    private void run(LongSupplier command, @Nullable ByteBuffer buffer) throws IOException {
        load.incrementAndGet();
        try {
            queue.send(command, buffer).await();
        } finally {
            load.decrementAndGet();
        }
    }

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            queue.close();
            // Every request has had its answer, so nothing is lost if the farewell fails.
            if (!queue.isAbandoned()) {
                library.nbd_shutdown(handle, 0);
            }
            library.nbd_close(handle);
        }
    }

    private static long checked(LibNbd library, long result) throws IOException {
        if (result < 0) {
            throw failure(library);
        }
        return result;
    }

    static IOException failure(LibNbd library) {
        String text = requireNonNullElse(library.nbd_get_error(), "the server hung up");
        // libnbd's own words for a lost connection are about its state machine.
        String reason = text.contains("invalid state") || library.nbd_get_errno() == ENOTCONN
                ? LOST
                : PrintableText.of(text.replaceFirst("^nbd_\\w+: ", ""));
        return library.nbd_get_errno() == ENOSPC ? new StorageFullException(reason, null) : new IOException(reason);
    }
}
