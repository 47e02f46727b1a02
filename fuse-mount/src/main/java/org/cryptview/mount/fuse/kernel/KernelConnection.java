package org.cryptview.mount.fuse.kernel;

import java.io.IOException;
import java.util.function.IntConsumer;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import org.cryptview.os.FuseBackend;
import org.cryptview.os.posix.Errno;
import org.cryptview.os.posix.LibC;
import org.cryptview.os.posix.Posix;

/** The channel on which the kernel sends a mount's requests. */
public final class KernelConnection implements RequestSource {
    private static final short POLLIN = 1;

    /* Linux's numbers. */
    private static final int F_SETFL = 4;
    private static final int O_NONBLOCK = 0x800;

    private final FuseBackend backend;
    private final LibFuse2 libfuse;
    private final LibC libc;
    private final Pointer channel;
    private final Answering answering;

    /** How a mount answers its requests. */
    public interface Answering {
        /** Returns what answers one thread's requests, given their lengths. */
        IntConsumer forInbox(Inbox inbox);
    }

    public KernelConnection(FuseBackend backend, LibFuse2 libfuse, Pointer channel, Answering answering)
            throws IOException {
        this.backend = backend;
        this.libfuse = libfuse;
        this.libc = Posix.libc();
        this.channel = channel;
        this.answering = answering;
    }

    /** Linux only. Makes {@link Inbox#receiveIfWaiting} possible, at the price of a system call for each wait. */
    public void stopBlocking() throws IOException {
        if (libc.fcntl(libfuse.fuse_chan_fd(channel), F_SETFL, O_NONBLOCK) != 0) {
            throw new IOException("cannot set up the connection to the kernel: " + libc.strerror(Posix.errno()));
        }
    }

    @Override
    public Receiver newReceiver() {
        return new Inbox();
    }

    @Override
    public boolean canBePolled() {
        return !backend.isMac();
    }

    /** Room for one request, for one thread. */
    public final class Inbox implements Receiver {
        private final int size = (int) Math.max(InitReply.LARGEST_MESSAGE, libfuse.fuse_chan_bufsize(channel));
        private final Pointer request = allocate(size);
        private final Pointer channelHolder = allocate(Long.BYTES);

        /** A struct pollfd. */
        private final Pointer poll = allocate(Long.BYTES);

        private final IntConsumer answerer;

        private Inbox() {
            channelHolder.putPointer(0, channel);
            poll.putInt(0, libfuse.fuse_chan_fd(channel));
            poll.putShort(Integer.BYTES, POLLIN);
            answerer = answering.forInbox(this);
        }

        /** What each request is received into. */
        public Pointer memory() {
            return request;
        }

        public FuseRequest request() {
            return new FuseRequest(request, size);
        }

        /** Takes a reply as one struct iovec. */
        public void send(Pointer vector) {
            libfuse.fuse_chan_send(channel, vector, 1);
        }

        @Override
        public int receive() {
            int length = receiveIfWaiting();
            while (length == Errno.EAGAIN.negated() && !backend.isMac()) {
                libc.poll(poll, 1, -1);
                length = receiveIfWaiting();
            }
            // That is how FUSE-T's library reports that its server has closed the socket, at the unmount.
            return backend == FuseBackend.FUSE_T && length == Errno.EIO.negated() ? 0 : length;
        }

        /** After {@link #stopBlocking}, the same without waiting. */
        public int receiveIfWaiting() {
            return libfuse.fuse_chan_recv(channelHolder, request, size);
        }

        @Override
        public boolean isMoreWaiting() {
            return canBePolled() && libc.poll(poll, 1, 0) > 0;
        }

        @Override
        public void answer(int length) {
            answerer.accept(length);
        }
    }

    private static Pointer allocate(int size) {
        return Memory.allocateDirect(jnr.ffi.Runtime.getSystemRuntime(), size);
    }
}
