package org.cryptview.mount.fuse.kernel;

import java.util.function.Consumer;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.os.posix.Errno;
import org.cryptview.storage.StorageFullException;
import org.cryptview.user.Failure;

/** Turns what a request has thrown into a line of the log and an errno. */
public final class RequestFailures {
    private RequestFailures() {}

    /** Returns minus the errno. Logging can fail too, when memory has run out. */
    public static int report(String request, Throwable failure, Consumer<String> log) {
        Errno errno = failure instanceof StorageFullException
                ? Errno.ENOSPC
                : failure instanceof CorruptionException ? Errno.EUCLEAN : Errno.EIO;
        try {
            log.accept(request + " failed: " + Failure.of(failure).getMessage());
            return errno.negated();
        } catch (Throwable alsoFailed) {
            return errno.negated();
        }
    }
}
