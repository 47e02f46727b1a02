package org.cryptview.mount.fuse;

import java.io.IOException;
import java.util.function.IntConsumer;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import org.cryptview.os.posix.LibC;
import org.cryptview.os.posix.Posix;

/** The channel on which the kernel sends a mount's requests. */
final class KernelConnection {
    private static final short POLLIN = 1;

    private final LibFuse2 libfuse;
    private final LibC libc;
    private final Pointer channel;
    private final Answering answering;

    /** How a mount answers its requests. */
    interface Answering {
        /** Returns what answers one thread's requests, given their lengths. Each is received into this memory. */
        IntConsumer forInbox(Pointer memory, int capacity);
    }

    KernelConnection(LibFuse2 libfuse, Pointer channel, Answering answering) throws IOException {
        this.libfuse = libfuse;
        this.libc = Posix.libc();
        this.channel = channel;
        this.answering = answering;
    }

    Inbox newInbox() {
        return new Inbox();
    }

    /** Room for one request, for one thread. */
    final class Inbox {
        private final int size = (int) Math.max(InitHandshake.BUFFER, libfuse.fuse_chan_bufsize(channel));
        private final Pointer request = allocate(size);
        private final IntConsumer answerer = answering.forInbox(request, size);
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

        void answer(int length) {
            answerer.accept(length);
        }
    }

    private static Pointer allocate(int size) {
        return Memory.allocateDirect(jnr.ffi.Runtime.getSystemRuntime(), size);
    }
}
