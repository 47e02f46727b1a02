package org.cryptview.os.posix;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;
import jnr.ffi.Pointer;
import org.cryptview.error.BusyException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.StorageFullException;

/** A file descriptor, for locks and holes. Closing it lets go of its locks. */
public final class NativeFile implements Closeable {
    public static final int READ_ONLY = 0;
    public static final int READ_WRITE = 2;

    private static final int LOCK_SH = 1;
    private static final int LOCK_EX = 2;
    private static final int LOCK_NB = 4;
    private static final int STRUCT_FLOCK_LENGTH = 32;

    /* These differ in the C headers of macOS. An OFD lock belongs to one open file, so closing another does not drop it. */
    private static final int O_CLOEXEC = Posix.IS_MAC ? 0x100_0000 : 0x8_0000;
    private static final int F_OFD_GETLK = Posix.IS_MAC ? 92 : 36;
    private static final int F_OFD_SETLK = Posix.IS_MAC ? 90 : 37;
    private static final int F_RDLCK = Posix.IS_MAC ? 1 : 0;
    private static final int F_WRLCK = Posix.IS_MAC ? 3 : 1;
    private static final int L_TYPE = Posix.IS_MAC ? 20 : 0;
    private static final int L_START = Posix.IS_MAC ? 0 : 8;
    private static final int SEEK_DATA = Posix.IS_MAC ? 4 : 3;
    private static final int SEEK_HOLE = Posix.IS_MAC ? 3 : 4;

    private final LibC libc;

    private final Path path;
    private final int descriptor;

    /**
     * Opens a file that exists.
     *
     * @throws BusyException if the flags ask for a device exclusively, and it is in use
     */
    public NativeFile(Path path, int flags) throws IOException {
        this.libc = Posix.libc();
        this.path = path;
        this.descriptor = libc.open(RawPaths.terminated(path), flags | O_CLOEXEC);
        if (descriptor < 0) {
            throw Errno.EBUSY.isLast()
                    ? new BusyException(path + " is in use: it is mounted, mapped, or open for writing elsewhere")
                    : failure("open");
        }
    }

    /** Locks a range, unless another's lock is in the way. */
    public boolean tryLock(long start, long length, boolean exclusive) throws IOException {
        Pointer lock = range(start, length, exclusive ? F_WRLCK : F_RDLCK);
        return gotLock(libc.fcntl(descriptor, F_OFD_SETLK, lock));
    }

    /** Whether anyone else has any lock on this byte. */
    public boolean isLocked(long position) throws IOException {
        Pointer lock = range(position, 1, F_WRLCK);
        if (libc.fcntl(descriptor, F_OFD_GETLK, lock) != 0) {
            throw failure("lock");
        }
        int type = lock.getShort(L_TYPE);
        return type == F_RDLCK || type == F_WRLCK;
    }

    /** Takes the other kind of lock, flock's, unless another's is in the way. */
    public boolean tryFlock(boolean exclusive) throws IOException {
        return gotLock(libc.flock(descriptor, (exclusive ? LOCK_EX : LOCK_SH) | LOCK_NB));
    }

    /** The first byte from {@code position} on that may not be in a hole, if there is one. */
    public OptionalLong nextData(long position) {
        long found = libc.lseek(descriptor, position, SEEK_DATA);
        return found < 0 && Errno.ENXIO.isLast() ? OptionalLong.empty() : OptionalLong.of(Math.max(position, found));
    }

    /**
     * Linux only.
     *
     * @throws UnsupportedException if the storage cannot do that, or a device cannot at these boundaries
     */
    public void fallocate(int mode, long position, long length) throws IOException {
        if (libc.fallocate(descriptor, mode, position, length) != 0) {
            boolean unsupported = Errno.EOPNOTSUPP.isLast() || Errno.ENOSYS.isLast() || Errno.EINVAL.isLast();
            boolean full = Errno.ENOSPC.isLast() || Errno.EDQUOT.isLast();
            String message = "cannot make a hole in " + path + ": " + libc.strerror(Posix.errno());
            throw unsupported
                    ? new UnsupportedException(message)
                    : full ? new StorageFullException(message, null) : new IOException(message);
        }
    }

    /** Linux only. */
    public void preallocate(long length) throws IOException {
        if (libc.fallocate(descriptor, 0, 0, length) != 0) {
            throw failure("reserve the room for");
        }
    }

    /** The first byte from {@code position} on that is in a hole, or else the end. */
    public long nextHole(long position) throws IOException {
        long found = libc.lseek(descriptor, position, SEEK_HOLE);
        if (found < 0) {
            throw failure("look for holes in");
        }
        return found;
    }

    /** A name by which other processes of this user reach the file, even once it has no other. Linux only. */
    public Path lastingName() throws IOException {
        return Path.of("/proc/self").toRealPath().resolve("fd/" + descriptor);
    }

    /** Where Linux says that the file is now. If that has been deleted, the name leads nowhere. */
    public Optional<Path> presentName() {
        try {
            return Optional.of(Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor)));
        } catch (IOException notLinux) {
            return Optional.empty();
        }
    }

    /** Makes a request of a device that takes no argument. */
    public void control(long request) throws IOException {
        if (libc.ioctl(descriptor, request, 0L) != 0) {
            throw failure("control");
        }
    }

    @Override
    public void close() {
        libc.close(descriptor);
    }

    private Pointer range(long start, long length, int type) {
        Pointer lock = jnr.ffi.Memory.allocateDirect(jnr.ffi.Runtime.getSystemRuntime(), STRUCT_FLOCK_LENGTH, true);
        lock.putShort(L_TYPE, (short) type);
        lock.putLongLong(L_START, start);
        lock.putLongLong(L_START + (long) Long.BYTES, length);
        return lock;
    }

    private boolean gotLock(int result) throws IOException {
        if (result != 0 && !Errno.EAGAIN.isLast() && !Errno.EACCES.isLast()) {
            throw failure("lock");
        }
        return result == 0;
    }

    private IOException failure(String verb) {
        return new IOException("cannot " + verb + " " + path + ": " + libc.strerror(Posix.errno()));
    }
}
