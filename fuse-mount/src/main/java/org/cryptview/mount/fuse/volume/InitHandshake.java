package org.cryptview.mount.fuse.volume;

import java.lang.ref.Reference;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import org.cryptview.mount.fuse.kernel.FuseReply;
import org.cryptview.mount.fuse.kernel.FuseRequest;
import org.cryptview.mount.fuse.kernel.InitReply;
import org.cryptview.mount.fuse.kernel.IoVector;
import org.cryptview.mount.fuse.kernel.LibFuse2;
import org.cryptview.os.posix.Posix;

/**
 * Answers the kernel's first request, INIT, and asks for more than libfuse 2 knows of. libfuse makes its reply as ever,
 * but to a channel of ours, which amends it. The layouts are those of linux/fuse.h.
 */
final class InitHandshake {

    private final LibFuse2 libfuse;
    private final Pointer kernel;
    private final int flags;
    private final int kernelMinor;

    private InitHandshake(LibFuse2 libfuse, Pointer kernel, int flags, int kernelMinor) {
        this.kernelMinor = kernelMinor;
        this.libfuse = libfuse;
        this.kernel = kernel;
        this.flags = flags;
    }

    /** Returns what was agreed, in words. With a kernel that offers none of the flags, libfuse answers alone. */
    static String answer(
            LibFuse2 libfuse, Pointer session, Pointer kernel, Pointer request, int length, int extraFlags) {
        FuseRequest init = new FuseRequest(request, length);
        boolean wanted = !Posix.IS_MAC && !Boolean.getBoolean("cryptview.plainFuse");
        int flags = wanted
                ? init.intAt(InitReply.REQUEST_FLAGS) & (InitReply.ASYNC_DIO | InitReply.MAX_PAGES | extraFlags)
                : 0;
        if (flags == 0) {
            libfuse.fuse_session_process(session, request, length, kernel);
            return "libfuse's own limits";
        }
        jnr.ffi.Runtime runtime = request.getRuntime();
        InitHandshake handshake = new InitHandshake(libfuse, kernel, flags, init.intAt(InitReply.REQUEST_MINOR));
        // The second member of struct fuse_chan_ops is send(channel, vectors, count).
        NativeCallback send = new NativeCallback(in -> handshake.amendAndSend(in.asPointer(1), in.asLong(2)));
        Pointer operations = Memory.allocateDirect(runtime, 3 * Long.BYTES, true);
        operations.putAddress(Long.BYTES, send.address());
        Pointer ours = libfuse.fuse_chan_new(
                operations, libfuse.fuse_chan_fd(kernel), libfuse.fuse_chan_bufsize(kernel), null);
        try {
            libfuse.fuse_session_process(session, request, length, ours);
        } finally {
            libfuse.fuse_chan_destroy(ours);
            Reference.reachabilityFence(send);
        }
        return ((flags & InitReply.MAX_PAGES) != 0 ? "requests of 1 MiB" : "requests of 128 KiB")
                + ((flags & InitReply.ASYNC_DIO) != 0 ? ", in flight together" : "")
                + ((flags & InitReply.WRITEBACK_CACHE) != 0 ? ", and the kernel's write cache" : "");
    }

    private int amendAndSend(Pointer vectors, long count) {
        // Anything else is an error, or comes from a libfuse that knows more by itself.
        if (count != 2 || IoVector.length(vectors, 1) != InitReply.OLD_LENGTH - FuseReply.HEADER) {
            return libfuse.fuse_chan_send(kernel, vectors, count);
        }
        byte[] original = new byte[InitReply.OLD_LENGTH];
        IoVector.base(vectors, 0).get(0, original, 0, FuseReply.HEADER);
        IoVector.base(vectors, 1).get(0, original, FuseReply.HEADER, original.length - FuseReply.HEADER);
        byte[] amended = InitReply.amended(original, flags, kernelMinor);
        Pointer reply = Memory.allocateDirect(vectors.getRuntime(), amended.length);
        reply.put(0, amended, 0, amended.length);
        Pointer vector = Memory.allocateDirect(vectors.getRuntime(), IoVector.LENGTH);
        IoVector.set(vector, reply, amended.length);
        try {
            return libfuse.fuse_chan_send(kernel, vector, 1);
        } finally {
            Reference.reachabilityFence(reply);
        }
    }
}
