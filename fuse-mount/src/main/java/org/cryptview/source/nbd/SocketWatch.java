package org.cryptview.source.nbd;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import org.cryptview.os.posix.LibC;
import org.cryptview.os.posix.Posix;

/** Waits for a socket to be ready, or for another thread to say that there is something else to wait for. */
final class SocketWatch implements AutoCloseable {
    static final short READABLE = 1;
    static final short WRITABLE = 4;

    /** The length of a struct pollfd, and where its fields are. */
    private static final int ENTRY = 8;

    private static final int WANTED = 4;
    private static final int FOUND = 6;
    private static final int F_SETFD = 2;
    private static final int FD_CLOEXEC = 1;

    private final LibC libc;
    private final int[] pipe = new int[2];
    private final Pointer entries = Memory.allocateDirect(jnr.ffi.Runtime.getSystemRuntime(), 2 * ENTRY, true);
    private final AtomicBoolean woken = new AtomicBoolean();

    SocketWatch(int socket) throws IOException {
        libc = Posix.libc();
        if (libc.pipe(pipe) != 0) {
            throw new IOException("cannot make a pipe: " + libc.strerror(Posix.errno()));
        }
        IntStream.of(pipe).forEach(end -> libc.fcntl(end, F_SETFD, FD_CLOEXEC));
        entries.putInt(0, socket);
        entries.putInt(ENTRY, pipe[0]);
        entries.putShort(ENTRY + WANTED, READABLE);
    }

    /** For one thread at a time. Returns what the socket is ready for, which after an error is reading. */
    int await(boolean toWrite) {
        entries.putShort(WANTED, toWrite ? READABLE | WRITABLE : READABLE);
        if (libc.poll(entries, 2, -1) <= 0) {
            return 0;
        }
        if (entries.getShort(ENTRY + FOUND) != 0) {
            libc.read(pipe[0], new byte[1], 1);
            woken.set(false);
        }
        int found = entries.getShort(FOUND);
        return (found & WRITABLE) | ((found & ~WRITABLE) == 0 ? 0 : READABLE);
    }

    /** Ends the present wait, or else the next. */
    void wake() {
        if (!woken.getAndSet(true)) {
            libc.write(pipe[1], new byte[1], 1);
        }
    }

    @Override
    public void close() {
        IntStream.of(pipe).forEach(libc::close);
    }
}
