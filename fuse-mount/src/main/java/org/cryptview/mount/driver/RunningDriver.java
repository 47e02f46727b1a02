package org.cryptview.mount.driver;

import java.io.IOException;
import java.nio.file.Path;
import org.cryptview.mount.existing.DaemonStatus;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.MountEntry;

/** A driver with its one mount, whether it is the kernel's, a program or our own. It is asked before and after that too. */
public interface RunningDriver {
    /** Mounts a file or a device that shows the volume, and returns once the top folder can be listed. */
    void mount(Path source, boolean writing) throws IOException;

    /** Whom its mount lets in. */
    FuseAccess access() throws IOException;

    /** Adds what {@code status} and {@code unmount} need to know. */
    DaemonStatus describe(DaemonStatus status);

    /** A number that changes with every use of the files, as far as the driver can tell. */
    long activity();

    /** Asked of a mount whose {@link #activity} has long stayed the same: whether it is idle. If so, it may be gone by that. */
    boolean confirmIdle(MountEntry mount) throws IOException;

    /** Puts on disk what sync(1) does not reach. */
    default void sync() throws IOException {}

    /** Returns once it has written its last byte. One that works through volume.img has, when that is unmounted. */
    default void awaitEnd() {}
}
