package org.cryptview.mount.fuse.kernel;

import jnr.ffi.Pointer;
import jnr.ffi.annotations.IgnoreError;
import jnr.ffi.annotations.In;
import jnr.ffi.types.size_t;
import org.jspecify.annotations.Nullable;

/**
 * The parts of libfuse 2 that let us run the loop. jnr-fuse binds only {@code fuse_main}, which picks its own threads
 * and does not tell when the mount is there.
 */
public interface LibFuse2 {
    /** Mounts, or returns null. The two holders get values that only libfuse's own loop needs. */
    @Nullable
    Pointer fuse_setup(
            int count,
            String[] arguments,
            Pointer operations,
            @size_t long operationsSize,
            Pointer folderHolder,
            Pointer threadingHolder,
            @Nullable Pointer userData);

    /** Mounts without any operations, and returns the channel, or null. */
    @Nullable
    Pointer fuse_mount(String folder, Pointer arguments);

    int fuse_opt_add_arg(Pointer arguments, String argument);

    void fuse_opt_free_args(Pointer arguments);

    Pointer fuse_session_new(@In byte[] operations, @Nullable Pointer userData);

    void fuse_session_add_chan(Pointer session, Pointer channel);

    Pointer fuse_get_session(Pointer fuse);

    Pointer fuse_session_next_chan(Pointer session, @Nullable Pointer previous);

    @size_t
    long fuse_chan_bufsize(Pointer channel);

    int fuse_chan_fd(Pointer channel);

    Pointer fuse_chan_new(Pointer operations, int descriptor, @size_t long bufferSize, @Nullable Pointer userData);

    @IgnoreError
    int fuse_chan_send(Pointer channel, Pointer vectors, @size_t long count);

    void fuse_chan_destroy(Pointer channel);

    /** Waits for a request and returns its length: 0 once unmounted, or minus an errno. */
    @IgnoreError
    int fuse_chan_recv(Pointer channelHolder, Pointer buffer, @size_t long size);

    /** Calls the operation that the request asks for, on this thread, and sends the reply. */
    @IgnoreError
    void fuse_session_process(Pointer session, Pointer buffer, @size_t long length, Pointer channel);
}
