package org.cryptview.mount.fuse;

import java.io.IOException;
import java.util.function.Consumer;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import org.cryptview.os.posix.LibC;
import org.cryptview.os.posix.Posix;

/** The channel on which the kernel sends a mount's requests. */
final class KernelConnection {
    private static final short POLLIN = 1;

    private final LibFuse2 libfuse;
    private final LibC libc;
    private final Pointer session;
    private final Pointer channel;
    private final Consumer<String> log;

    private volatile boolean begun;

    KernelConnection(LibFuse2 libfuse, Pointer session, Pointer channel, Consumer<String> log) throws IOException {
        this.libfuse = libfuse;
        this.libc = Posix.libc();
        this.session = session;
        this.channel = channel;
        this.log = log;
    }

    Inbox newInbox() {
        return new Inbox();
    }

    /** Room for one request, for one thread. */
    final class Inbox {
        private final int size = (int) Math.max(InitHandshake.BUFFER, libfuse.fuse_chan_bufsize(channel));
        private final Pointer request = allocate(size);
        private final Pointer channelHolder = allocate(Long.BYTES);

        /** A struct pollfd. */
        private final Pointer poll = allocate(Long.BYTES);

        private Inbox() {
            channelHolder.putPointer(0, channel);
            poll.putInt(0, libfuse.fuse_chan_fd(channel));
            poll.putShort(Integer.BYTES, POLLIN);
        }

        /** Waits for a request and returns its length: 0 once unmounted, or minus an errno. */
        int receive() {
            return libfuse.fuse_chan_recv(channelHolder, request, size);
        }

        boolean isMoreWaiting() {
            return !Posix.IS_MAC && libc.poll(poll, 1, 0) > 0;
        }

        /** The kernel sends nothing else until its first request has been answered. */
        void answer(int length) {
            if (begun) {
                libfuse.fuse_session_process(session, request, length, channel);
            } else {
                begun = true;
                log.accept("serving with " + InitHandshake.answer(libfuse, session, channel, request, length));
            }
        }
    }

    private static Pointer allocate(int size) {
        return Memory.allocateDirect(jnr.ffi.Runtime.getSystemRuntime(), size);
    }
}
