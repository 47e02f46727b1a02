package org.cryptview.mount.daemon;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.cryptview.crypto.Secret;
import org.cryptview.route.Route;

/** Serves a mount, in this process or in another. Closing one that was not started lets go of the container. */
public interface DaemonControl extends Closeable {
    /** How a start went: the block device that was attached, and what the user should know of the mount. */
    record Started(Optional<String> device, List<String> warnings) {}

    /** Begins to claim the container, and to check that FUSE works. */
    void prepare(MountRequest request) throws IOException;

    /** Returns once that has succeeded. It may be called again. */
    default void awaitPrepared() throws IOException {}

    /** Returns once the file can be read. The key stays the caller's to wipe. */
    Started start(Route route, Secret key) throws IOException;

    /** Lets the mount outlive the command. Until then, it ends with the command, however that ends. */
    default void keep() throws IOException {}

    /** Has it end with the command even if that takes ending other processes: those that use it, and the one that it is for. */
    default void lease(Optional<Long> process) throws IOException {}

    /** If the daemon is this process, returns once it is unmounted and the data is on disk. */
    default void await() throws IOException {}
}
