package org.cryptview.fuse;

import java.lang.ref.Reference;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import jnr.ffi.annotations.Delegate;
import jnr.ffi.types.size_t;
import org.cryptview.platform.Platform;

/**
 * Answers the kernel's first request, INIT, and asks for more than libfuse 2 knows of. libfuse makes its reply as ever,
 * but to a channel of ours, which amends it. The layouts are those of linux/fuse.h.
 */
public final class Handshake {
    static final int LARGEST_REQUEST = 1 << 20;

    /** The largest write, and a page for its headers. */
    static final int BUFFER = LARGEST_REQUEST + 4096;

    /** The direct requests of a loop device are sent together, not one by one. */
    private static final int ASYNC_DIO = 1 << 15;

    private static final int MAX_PAGES = 1 << 22;
    private static final int SMALLEST_PAGE = 4096;

    /** How many requests may be in flight before the kernel holds more back. */
    private static final short MOST_IN_FLIGHT = 64;

    private static final int OFFERED_FLAGS = 52;
    private static final int OUT_HEADER = 16;
    private static final int OLD_REPLY = 40;
    private static final int NEW_REPLY = 80;
    private static final int FLAGS = 28;
    private static final int MAX_BACKGROUND = 32;
    private static final int CONGESTION_THRESHOLD = 34;
    private static final int MAX_WRITE = 36;
    private static final int MAX_PAGES_FIELD = 44;

    private final LibFuse2 libfuse;
    private final Pointer kernel;
    private final int flags;

    /** The member {@code send} of struct fuse_chan_ops. */
    public interface Send {
        @Delegate
        int send(Pointer channel, Pointer vectors, @size_t long count);
    }

    private Handshake(LibFuse2 libfuse, Pointer kernel, int flags) {
        this.libfuse = libfuse;
        this.kernel = kernel;
        this.flags = flags;
    }

    /** Returns what was agreed, in words. With a kernel that offers neither flag, libfuse answers alone. */
    static String answer(LibFuse2 libfuse, Pointer session, Pointer kernel, Pointer request, int length) {
        boolean wanted = Platform.current().conventions().linuxFuse() && !Boolean.getBoolean("cryptview.plainFuse");
        int flags = wanted ? request.getInt(OFFERED_FLAGS) & (ASYNC_DIO | MAX_PAGES) : 0;
        if (flags == 0) {
            libfuse.fuse_session_process(session, request, length, kernel);
            return "libfuse's own limits";
        }
        jnr.ffi.Runtime runtime = request.getRuntime();
        Send send = new Handshake(libfuse, kernel, flags)::amendAndSend;
        Pointer operations = Memory.allocateDirect(runtime, 3 * Long.BYTES, true);
        operations.putPointer(Long.BYTES, runtime.getClosureManager().getClosurePointer(Send.class, send));
        Pointer ours = libfuse.fuse_chan_new(
                operations, libfuse.fuse_chan_fd(kernel), libfuse.fuse_chan_bufsize(kernel), null);
        try {
            libfuse.fuse_session_process(session, request, length, ours);
        } finally {
            libfuse.fuse_chan_destroy(ours);
            Reference.reachabilityFence(send);
        }
        return ((flags & MAX_PAGES) != 0 ? "requests of 1 MiB" : "requests of 128 KiB")
                + ((flags & ASYNC_DIO) != 0 ? ", in flight together" : "");
    }

    private int amendAndSend(Pointer channel, Pointer vectors, long count) {
        // Anything else is an error, or comes from a libfuse that knows more by itself.
        if (count != 2 || vectors.getLong(3 * Long.BYTES) != OLD_REPLY - OUT_HEADER) {
            return libfuse.fuse_chan_send(kernel, vectors, count);
        }
        Pointer reply = Memory.allocateDirect(vectors.getRuntime(), NEW_REPLY, true);
        reply.transferFrom(0, vectors.getPointer(0), 0, OUT_HEADER);
        reply.transferFrom(OUT_HEADER, vectors.getPointer(2 * Long.BYTES), 0, OLD_REPLY - OUT_HEADER);
        reply.putInt(0, NEW_REPLY);
        reply.putInt(FLAGS, reply.getInt(FLAGS) | flags);
        reply.putShort(MAX_BACKGROUND, MOST_IN_FLIGHT);
        reply.putShort(CONGESTION_THRESHOLD, MOST_IN_FLIGHT);
        if ((flags & MAX_PAGES) != 0) {
            reply.putInt(MAX_WRITE, LARGEST_REQUEST);
            reply.putShort(MAX_PAGES_FIELD, (short) (LARGEST_REQUEST / SMALLEST_PAGE));
        }
        Pointer vector = Memory.allocateDirect(vectors.getRuntime(), 2 * Long.BYTES);
        vector.putPointer(0, reply);
        vector.putLong(Long.BYTES, NEW_REPLY);
        try {
            return libfuse.fuse_chan_send(kernel, vector, 1);
        } finally {
            Reference.reachabilityFence(reply);
        }
    }
}
