package org.cryptview.fs.claim;

import static java.util.Objects.requireNonNullElse;
import static org.cryptview.fs.claim.ClaimMarks.DATA_LOCK_SHIFT;
import static org.cryptview.fs.claim.ClaimMarks.QEMU_FORBIDS;
import static org.cryptview.fs.claim.ClaimMarks.QEMU_READ;
import static org.cryptview.fs.claim.ClaimMarks.QEMU_RESIZE;
import static org.cryptview.fs.claim.ClaimMarks.QEMU_USES;
import static org.cryptview.fs.claim.ClaimMarks.QEMU_WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cryptview.error.BusyException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.FileStorage;
import org.cryptview.storage.Storage;

/**
 * A container's file, of which this JVM is the one writer or one of the readers, among cryptview and qemu. It needs no native code.
 *
 * <p>Java's locks belong to the process, and go when it closes any descriptor of the file. So all readers here share one claim,
 * and a second writer is refused before it has opened anything.
 */
public final class ClaimedFile implements Closeable {
    private static final int SECTOR = 512;

    /** By the files' keys. It also guards each one's {@link #users}. */
    private static final Map<Object, ClaimedFile> CLAIMED = new HashMap<>();

    private final Object key;
    private final boolean writing;
    private final FileChannel locks;
    private final FileStorage storage;
    private int users = 1;

    private ClaimedFile(Object key, boolean writing, FileChannel locks, FileStorage storage) {
        this.key = key;
        this.writing = writing;
        this.locks = locks;
        this.storage = storage;
    }

    /** Each call must be followed by one {@link #close}. */
    public static ClaimedFile claim(Path path, boolean writing) throws IOException {
        Object key = requireNonNullElse(
                Files.readAttributes(path, BasicFileAttributes.class).fileKey(), path.toRealPath());
        synchronized (CLAIMED) {
            ClaimedFile earlier = CLAIMED.get(key);
            if (earlier == null) {
                ClaimedFile first = open(key, path, writing);
                CLAIMED.put(key, first);
                return first;
            }
            if (writing || earlier.writing) {
                throw inUse(path);
            }
            earlier.users++;
            return earlier;
        }
    }

    public Storage storage() {
        return storage;
    }

    @Override
    public void close() throws IOException {
        synchronized (CLAIMED) {
            if (--users == 0) {
                CLAIMED.remove(key);
                try (locks) {
                    storage.close();
                }
            }
        }
    }

    private static ClaimedFile open(Object key, Path path, boolean writing) throws IOException {
        FileChannel locks = writing
                ? FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE)
                : FileChannel.open(path);
        try {
            if (!tryLocks(locks, writing)) {
                throw inUse(path);
            }
            checkNoLockFile(path.toRealPath());
            if (locks.size() % SECTOR == ClaimMarks.RESIZE_RECORD_HEADER) {
                throw new UnsupportedException(
                        "a resize of " + path + " is unfinished", "run 'cryptview resize' again");
            }
            return new ClaimedFile(
                    key, writing, locks, writing ? FileStorage.openWritable(path) : FileStorage.openReadOnly(path));
        } catch (IOException | RuntimeException e) {
            locks.close();
            throw e;
        }
    }

    /** Java can look for another's shared lock only by taking an exclusive one, which a reader cannot. */
    private static boolean tryLocks(FileChannel file, boolean writing) throws IOException {
        try {
            return file.tryLock(DATA_LOCK_SHIFT, Long.MAX_VALUE - DATA_LOCK_SHIFT, !writing) != null
                    && file.tryLock(QEMU_FORBIDS + QEMU_WRITE, 1, true) != null
                    && file.tryLock(QEMU_FORBIDS + QEMU_RESIZE, 1, true) != null
                    && (!writing
                            || (file.tryLock(QEMU_FORBIDS + QEMU_READ, 1, true) != null
                                    && file.tryLock(QEMU_USES + QEMU_READ, 2, false) != null));
        } catch (OverlappingFileLockException heldByThisJvm) {
            return false;
        }
    }

    /** Only the program can tell whether a lock file's owner still runs. */
    private static void checkNoLockFile(Path file) throws IOException {
        Pattern lockFile = Pattern.compile(Pattern.quote(String.valueOf(file.getFileName())) + "(\\.[0-9]+\\+[0-9]+)?"
                + Pattern.quote(ClaimMarks.LOCK_FILE_SUFFIX));
        try (Stream<Path> siblings = Files.list(file.resolveSibling("."))) {
            Optional<Path> found = siblings.filter(other -> lockFile.matcher(String.valueOf(other.getFileName()))
                            .matches())
                    .findAny();
            if (found.isPresent()) {
                throw new BusyException(
                        file + " is in use: it has the lock file " + found.get().getFileName(),
                        "delete that only if its owner has ended");
            }
        } catch (AccessDeniedException mayOnlyPassThrough) {
            // The file locks still hold wherever they reach.
        }
    }

    private static BusyException inUse(Path path) {
        return new BusyException(path + " is in use: it can have one writer, or any number of readers");
    }
}
