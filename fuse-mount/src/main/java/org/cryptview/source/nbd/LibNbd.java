package org.cryptview.source.nbd;

import jnr.ffi.Pointer;
import jnr.ffi.annotations.IgnoreError;
import org.jspecify.annotations.Nullable;

/** libnbd, the NBD client. A call that fails returns -1, and leaves its reason for the calling thread. */
public interface LibNbd {
    int SIZE_MINIMUM = 0;
    int SIZE_MAXIMUM = 2;
    int DIRECTION_READ = 1;
    int DIRECTION_WRITE = 2;
    int CMD_FLAG_FUA = 1;

    @Nullable
    Pointer nbd_create();

    void nbd_close(Pointer handle);

    @Nullable
    String nbd_get_error();

    int nbd_get_errno();

    int nbd_connect_unix(Pointer handle, String socket);

    int nbd_aio_connect_uri(Pointer handle, String uri);

    int nbd_aio_is_connecting(Pointer handle);

    int nbd_aio_is_ready(Pointer handle);

    int nbd_aio_get_fd(Pointer handle);

    /** Returns 0 if nothing happened in time. */
    int nbd_poll(Pointer handle, int milliseconds);

    int nbd_shutdown(Pointer handle, int flags);

    long nbd_get_size(Pointer handle);

    /** Returns 0 if the server has not said. */
    long nbd_get_block_size(Pointer handle, int which);

    int nbd_is_read_only(Pointer handle);

    int nbd_can_flush(Pointer handle);

    int nbd_can_fua(Pointer handle);

    int nbd_can_trim(Pointer handle);

    int nbd_can_zero(Pointer handle);

    int nbd_can_multi_conn(Pointer handle);

    /** What the socket must become ready for. It is 0 once the connection is lost. */
    @IgnoreError
    int nbd_aio_get_direction(Pointer handle);

    @IgnoreError
    int nbd_aio_notify_read(Pointer handle);

    @IgnoreError
    int nbd_aio_notify_write(Pointer handle);

    /** The cookie of one of the {@link NbdCommands} that has its reply, or 0. */
    @IgnoreError
    long nbd_aio_peek_command_completed(Pointer handle);

    /** Retires it, and fails if it has. */
    @IgnoreError
    int nbd_aio_command_completed(Pointer handle, long cookie);
}
