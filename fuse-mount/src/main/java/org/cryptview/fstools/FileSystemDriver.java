package org.cryptview.fstools;

import java.io.IOException;
import java.util.Optional;

/** A way to mount a file system. Its {@code toString} is a noun for messages. */
public sealed interface FileSystemDriver permits KernelDriver, BuiltInDriver, ProgramDriver {
    /** Its name for {@code --driver}. */
    String choice();

    boolean writes();

    /** Whether it mounts only a block device, and no file. */
    boolean needsDevice();

    /** What keeps it from being tried, apart from a device. Whether the kernel has a driver shows only when it is asked. */
    Optional<String> missingPart();

    /** The same, with the device. */
    default Optional<String> missing(boolean hasDevice) {
        return needsDevice() && !hasDevice ? Optional.of(this + " needs root and a loop device") : missingPart();
    }

    /** Whether a reader sees the changes that are only in the log. */
    default boolean replaysLogInMemory() {
        return false;
    }

    /** Whether it is made for a disk's cache: it writes in scraps, and syncs when it is asked to. */
    default boolean expectsWriteCache() {
        return false;
    }

    /** Whether it is a program that is set-user-ID. */
    default boolean runsAsRoot() throws IOException {
        return false;
    }
}
