package org.cryptview.os;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import org.cryptview.error.BusyException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.linux.Linux;
import org.cryptview.os.lock.FileExtent;
import org.cryptview.os.macos.MacOs;
import org.cryptview.os.posix.FileKind;
import org.cryptview.os.posix.Posix;
import org.cryptview.os.process.Programs;
import org.cryptview.os.process.Resources;
import org.cryptview.storage.Storage;

/** What each operating system does in its own way: with disks, and with mounts. A default is for a system that lacks the feature. */
public interface Platform {
    static Platform current() {
        return Posix.IS_MAC ? new MacOs(Programs::run) : new Linux();
    }

    /** Where libfuse 2 may be. */
    List<String> fuseLibraries();

    /** How to install it. */
    String fuseHint();

    Disks disks();

    Mounting mounting();

    /** The bytes that a process could take now without being killed for it, as far as that is known. */
    long freeMemory();

    /** Where the launcher's limit on the size of a core is not enough. */
    default void keepMemoryOutOfCoreDumps() {}

    /**
     * Tells the system, where that is allowed, that block I/O waits for this thread and for all that it starts. Else the
     * system may make them wait for that very I/O when memory is short.
     */
    default void becomeIoFlusher() throws IOException {}

    /** Opening and locking the files and devices that hold containers. What is opened goes into {@code resources}. */
    interface Disks {
        boolean isDisk(FileKind kind);

        /** A disk's logical sector size. An image has none. */
        OptionalInt sectorSize(Path path) throws IOException;

        /** Opens a file or disk for any offset and length. */
        Storage open(Path path, boolean writable, Resources resources) throws IOException;

        /**
         * Makes this process the one writer, or one of the readers.
         *
         * @throws BusyException if something else is in the way, under whatever name it has the same bytes
         */
        void claim(FileExtent extent, boolean writing, Resources resources) throws IOException;

        /** The part of {@link #claim} that is done with lock files, for a file that another program locks for us. */
        void claimByLockFile(Path file, boolean writing, Resources resources) throws IOException;

        /** Takes the disk's room for a file's first bytes, and lengthens it if need be. No byte changes. */
        void preallocate(Path file, long length) throws IOException;

        /** Keeps other key operations away. Returns false if one is under way. */
        boolean tryLockHeader(Path path, boolean writing, Resources resources) throws IOException;
    }

    /** The FUSE mount, the block device over it, the file system on that, and who uses them. */
    interface Mounting {
        /** Refuses, and says what to change, if this user cannot make such a FUSE mount. */
        default void checkFuse(FuseAccess sharing) throws IOException {}

        /** False if the system's policy is known to refuse this user a FUSE mount there. */
        default boolean allowsFuseAt(Path folder) throws IOException {
            return true;
        }

        /** What to do after the system has refused a FUSE mount at a folder. */
        default Optional<String> hintForRefusedFuse(Path folder) throws IOException {
            return Optional.empty();
        }

        /** The FUSE options that differ between systems. */
        List<String> fuseOptions(String container, FuseAccess sharing);

        /** The same for a mount of the files in a volume, which this file shows. The type is that of their file system. */
        List<String> fuseOptionsForFiles(Path file, String type, Path folder);

        /** Keeps the mount that a file is in busy, without any request to its daemon, where the system can do that. */
        default void pin(Path file, Resources resources) throws IOException {}

        /** Lets sequential reads of a mount of ours come in the largest requests, where that is allowed. */
        default void widenReadahead(MountEntry mount) {}

        /** What the user must know about this system's FUSE. */
        default Optional<String> fuseWarning() {
            return Optional.empty();
        }

        /** The mount table. A mount comes after the one that it covers. */
        List<MountEntry> mounts() throws IOException;

        /**
         * Unmounts, if nothing uses the mount.
         *
         * @param abandoned whether the daemon beneath is dead, so that its users do not matter
         */
        void unmount(MountEntry mount, boolean abandoned) throws IOException;

        /** Why this process cannot have a block device, if it cannot. */
        default Optional<UnsupportedException> obstacleToDevices() throws IOException {
            return Optional.empty();
        }

        /** Shows a file as a block device, and returns that device's name. */
        String attach(Path file, boolean readOnly, int sectorSize) throws IOException;

        /** The command that takes such a device away. */
        List<String> detachCommand(String device);

        /** Whether a device refuses writes, as far as the system tells. */
        default boolean isReadOnly(String device) {
            return false;
        }

        /** Has a device go by itself when its last user does, where the system can do that. */
        default void detachWhenUnused(String device) throws IOException {}

        /** Takes a device away, or asks for that if it is in use, unless it shows another file by now. */
        void detach(String device, Path file) throws IOException;

        /** The block devices that show a file, or that are built on a device. */
        List<String> devicesOver(Path file) throws IOException;

        /**
         * Mounts a device with the system's own driver, without set-user-ID programs or device nodes.
         *
         * @param type and {@code options}, as Linux names them
         * @return what the driver warned of
         * @throws NoDriverException if the system has none of that type
         */
        List<String> mount(String device, String type, boolean readOnly, List<String> options, Path folder)
                throws IOException;

        /** Gives a mounted file system other general options of mount(8), such as ro. Those that are left out are reset. */
        void remount(MountEntry mount, List<String> flags) throws IOException;

        /** A process for each copy of a mount that is out of our sight, in another mount namespace. */
        default List<Long> processesWithCopyOf(Predicate<MountEntry> isCopy) {
            return List.of();
        }

        /** The mounts that a daemon in this mount namespace serves to another one alone. */
        default List<OtherNamespaceMount> foreignCopies() throws IOException {
            return List.of();
        }

        /** The processes that have something at or below a path open, as far as this user may see. */
        List<Long> processesUsing(Path path) throws IOException;

        /** False once a process has let go of everything, even if its parent has yet to collect it. */
        boolean isRunning(long pid);

        /** A number that changes whenever a process does anything, if the system has one. */
        long activityOf(long pid);

        /**
         * Whether nothing has touched a mount since this was last asked. Linux unmounts it as it says so. A system that cannot
         * tell says yes, and leaves it.
         */
        default boolean expire(MountEntry mount) throws IOException {
            return true;
        }

        /** The name of the program that a process runs. */
        Optional<String> programOf(long pid);
    }

    /**
     * A mount of ours that is gone from this mount namespace, and lives on in another.
     *
     * @param entry as that namespace lists it
     * @param holder a process in that namespace
     * @param daemon the process in ours that serves it
     */
    public record OtherNamespaceMount(MountEntry entry, long holder, long daemon) {}
}
