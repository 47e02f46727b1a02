package org.cryptview.mount.fuse.files;

import java.io.IOException;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.os.posix.Errno;

/** This server's own refusal of a request. One of the file system's is a {@link RefusedException}. */
final class ErrnoException extends IOException {
    private static final long serialVersionUID = 1L;

    private final Errno errno;

    ErrnoException(Errno errno) {
        super(errno.name());
        this.errno = errno;
    }

    Errno errno() {
        return errno;
    }

    /** These are frequent, and nobody debugs them. */
    @Override
    public synchronized Throwable fillInStackTrace() {
        return this;
    }
}
