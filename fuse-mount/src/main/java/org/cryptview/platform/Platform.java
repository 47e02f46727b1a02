package org.cryptview.platform;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import org.cryptview.error.BusyException;
import org.cryptview.storage.Storage;
import org.cryptview.system.Abi;
import org.cryptview.system.Extent;
import org.cryptview.system.FileKind;
import org.cryptview.system.Resources;

/** What each operating system does in its own way. */
public interface Platform {
    static Platform current() {
        return new Linux();
    }

    Abi abi();

    void keepMemoryOutOfCoreDumps();

    /** Whether a file of this kind is a disk. */
    boolean isDisk(FileKind kind);

    /** A disk's logical sector size. An image has none. */
    OptionalInt sectorSize(Path path) throws IOException;

    /** Opens a file or disk for any offset and length, until {@code resources} are closed. */
    Storage open(Path path, boolean writable, Resources resources) throws IOException;

    /**
     * Makes this process the one writer, or one of the readers, until {@code resources} are closed.
     *
     * @throws BusyException if something else is in the way, under whatever name it has the same bytes
     */
    void claim(Extent extent, boolean writing, Resources resources) throws IOException;

    /** Keeps other key operations away until {@code resources} are closed. Returns false if one is under way. */
    boolean tryLockHeader(Path path, boolean writing, Resources resources) throws IOException;

    /** The bytes that a process could take now without being killed for it, as far as that is known. */
    long freeMemory();

    List<String> argon2Libraries();

    /** The names under which libfuse 2 may be installed. */
    List<String> fuseLibraries();

    /** How to install it. */
    String fuseLibraryHint();

    /** Refuses, and says what to change, if this user cannot make such a FUSE mount. */
    void checkFuse(Sharing sharing) throws IOException;

    /** The FUSE options that only this system has or needs. */
    List<String> fuseOptions(Path container);

    /** The mount table. A mount comes after the one that it covers. */
    List<MountEntry> mounts() throws IOException;

    /**
     * Unmounts, if nothing uses the mount.
     *
     * @param abandoned whether its daemon is dead, so that its users do not matter
     */
    void unmount(MountEntry mount, boolean abandoned) throws IOException;

    /** The block devices that show a file. */
    List<String> devicesOver(Path file) throws IOException;

    /** The processes that have something at or below a path open, as far as this user may see. */
    List<Long> processesUsing(Path path) throws IOException;

    /** False once a process has let go of everything, even if its parent has yet to collect it. */
    boolean isRunning(long pid);
}
