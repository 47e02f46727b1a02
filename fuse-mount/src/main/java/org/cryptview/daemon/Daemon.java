package org.cryptview.daemon;

import java.io.Closeable;
import java.io.IOException;
import org.cryptview.crypto.Secret;
import org.cryptview.mounts.DaemonNote;
import org.cryptview.volume.Layout;

/** Serves a mount, in this process or in another. Closing one that was not started lets go of the container. */
public interface Daemon extends Closeable {
    /** Begins to claim the container, and to check that FUSE works. */
    void prepare(MountRequest request) throws IOException;

    /** Returns once that has succeeded. It may be called again. */
    void awaitPrepared() throws IOException;

    /** Returns once the file can be read. The key stays the caller's to wipe. */
    DaemonNote start(Layout layout, Secret key) throws IOException;

    /** If the daemon is this process, returns once it is unmounted and the data is on disk. */
    void await() throws IOException;
}
