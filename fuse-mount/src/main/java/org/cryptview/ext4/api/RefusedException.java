package org.cryptview.ext4.api;

import java.io.IOException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.posix.Errno;
import org.cryptview.os.posix.Posix;

/** An operation is not possible, for an everyday reason. The file system is consistent, and goes on working. */
public final class RefusedException extends IOException {
    private static final long serialVersionUID = 1L;

    private final Errno errno;

    public RefusedException(Errno errno) {
        this.errno = errno;
    }

    public Errno errno() {
        return errno;
    }

    @Override
    public String getMessage() {
        try {
            return Posix.libc().strerror(errno.number());
        } catch (UnsupportedException noLibrary) {
            return errno.name();
        }
    }

    /** Refusals are frequent, and nobody debugs them. */
    @Override
    public synchronized Throwable fillInStackTrace() {
        return this;
    }
}
