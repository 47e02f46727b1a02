package org.cryptview.fs.vfs;

import java.io.IOException;
import java.util.Optional;
import org.apache.commons.io.function.IORunnable;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.WritableFileTree;

/** A driver, with the references to its files. No call reaches it with an ID that is stale, or of the wrong type of file. */
final class GuardedTree {
    final FileTree driver;
    final References references;

    /** What an operation needs its file to be. */
    enum Expected {
        ANY,
        DIRECTORY,
        REGULAR,
        SYMLINK,
        /** For a hard link. */
        NO_DIRECTORY;

        Optional<Refusal> objectionTo(FileType type) {
            boolean isDirectory = type == FileType.DIRECTORY;
            return switch (this) {
                case ANY -> Optional.empty();
                case DIRECTORY -> unless(isDirectory, Refusal.ENOTDIR);
                case REGULAR -> unless(type == FileType.REGULAR, isDirectory ? Refusal.EISDIR : Refusal.EINVAL);
                case SYMLINK -> unless(type == FileType.SYMLINK, Refusal.EINVAL);
                case NO_DIRECTORY -> unless(!isDirectory, Refusal.EPERM);
            };
        }

        private static Optional<Refusal> unless(boolean fits, Refusal refusal) {
            return fits ? Optional.empty() : Optional.of(refusal);
        }
    }

    GuardedTree(FileTree driver) {
        this.driver = driver;
        this.references = new References(driver.root());
    }

    /** Runs an operation with a reference of its own, so that another thread cannot have the file deleted beneath it. */
    <T> T get(FileId file, Expected expected, IOSupplier<T> operation) throws IOException {
        FileType type = references.holdAgain(file);
        try {
            Optional<Refusal> objection = expected.objectionTo(type);
            if (objection.isPresent()) {
                throw new RefusedException(objection.get());
            }
            return operation.get();
        } finally {
            release(file, 1);
        }
    }

    void run(FileId file, Expected expected, IORunnable operation) throws IOException {
        get(file, expected, () -> {
            operation.run();
            return true;
        });
    }

    void release(FileId file, long count) throws IOException {
        if (references.release(file, count)) {
            writer().delete(file);
        }
    }

    WritableFileTree writer() throws RefusedException {
        if (driver instanceof WritableFileTree writable && writable.isWritable()) {
            return writable;
        }
        throw new RefusedException(Refusal.EROFS);
    }

    /** One of the {@link Capabilities} of a writer, or else the refusal that Linux gives for its lack. */
    <T> T writerWith(Class<T> capability, Refusal lacking) throws RefusedException {
        if (!capability.isInstance(writer())) {
            throw new RefusedException(lacking);
        }
        return capability.cast(driver);
    }
}
