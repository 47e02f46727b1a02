package org.cryptview.daemon;

import java.io.Closeable;
import java.io.IOException;
import org.cryptview.crypto.Secret;
import org.cryptview.volume.Layout;

/** Serves a mount, in this process or in another. Closing one that was not started lets go of the container. */
public interface Daemon extends Closeable {
    /** Claims the container and checks that FUSE works, so that nobody types a passphrase in vain. */
    void prepare(MountRequest request) throws IOException;

    /** Returns once the file can be read. The key stays the caller's to wipe. */
    DaemonNote start(Layout layout, Secret key) throws IOException;

    /** If the daemon is this process, returns once it is unmounted and the data is on disk. */
    void await() throws IOException;
}
