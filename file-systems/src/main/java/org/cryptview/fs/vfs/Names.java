package org.cryptview.fs.vfs;

import java.io.IOException;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.Rename;
import org.cryptview.fs.vfs.GuardedTree.Expected;

/**
 * Finds, adds, moves and removes names. One lock lets a single change happen at a time, where Linux has one for each directory
 * and one for renames. A search takes it only after it has lost a race with a removal.
 */
final class Names {
    /** Linux's PATH_MAX, less the zero at the end. */
    private static final int LONGEST_PATH = 4095;

    /** Whoever has the lock for longer is waiting for the disk. */
    private static final long BRIEF_WAIT_MICROS = 1000;

    private final GuardedTree tree;
    private final FileTree driver;
    private final References references;
    private final Runnable beforeBlocking;
    private final ReentrantLock lock = new ReentrantLock();

    Names(GuardedTree tree, Runnable beforeBlocking) {
        this.tree = tree;
        this.driver = tree.driver;
        this.references = tree.references;
        this.beforeBlocking = beforeBlocking;
    }

    Optional<FileStatus> lookUp(FileId directory, FileName name) throws IOException {
        return tree.get(directory, Expected.DIRECTORY, () -> {
            if (name.isDotOrDotDot()) {
                return locked(() -> holdSelfOrParent(directory, name));
            }
            checkName(name);
            long epoch = references.epoch();
            Optional<FileStatus> found = driver.lookUp(directory, name);
            if (found.isEmpty() || references.holdIfCurrent(found.get(), epoch)) {
                return found;
            }
            return locked(() -> {
                Optional<FileStatus> again = driver.lookUp(directory, name);
                return again.isEmpty() ? again : Optional.of(references.hold(again.get()));
            });
        });
    }

    /** By its number if no file has lost its last name since it was listed, and otherwise by its name. */
    Optional<FileStatus> lookUpListed(Listing listing, DirectoryEntry entry) throws IOException {
        if (listing.epoch() == references.epoch() && !entry.name().isDotOrDotDot()) {
            Optional<FileStatus> found = tree.get(
                    listing.directory(), Expected.DIRECTORY, () -> driver.statusOfListed(listing.directory(), entry));
            if (found.isPresent() && references.holdIfCurrent(found.get(), listing.epoch())) {
                return found;
            }
        }
        return lookUp(listing.directory(), entry.name());
    }

    FileStatus create(FileId directory, FileName name, NewFile file) throws IOException {
        checkName(name);
        checkNewFile(file);
        return changing(directory, () -> references.hold(tree.writer().create(directory, name, file)));
    }

    FileStatus createUnnamed(FileId directory, NewFile file) throws IOException {
        require(file.type() == FileType.REGULAR && file.linkTarget().isEmpty(), Refusal.EINVAL);
        return changing(directory, () -> {
            FileStatus made = references.hold(tree.writerWith(Capabilities.HardLinks.class, Refusal.EOPNOTSUPP)
                    .createUnnamed(directory, file));
            references.markLinkable(made.id());
            return made;
        });
    }

    FileStatus link(FileId file, FileId directory, FileName name) throws IOException {
        checkName(name);
        return tree.get(
                file,
                Expected.NO_DIRECTORY,
                () -> changing(directory, () -> {
                    require(!references.isUnlinked(file), Refusal.ENOENT);
                    FileStatus linked = tree.writerWith(Capabilities.HardLinks.class, Refusal.EPERM)
                            .link(file, directory, name);
                    references.markNamed(file);
                    return references.hold(linked);
                }));
    }

    void remove(FileId directory, FileName name, boolean asDirectory) throws IOException {
        checkName(name);
        dropName(directory, () -> Optional.of(tree.writer().remove(directory, name, asDirectory)));
    }

    /** {@code move} is the driver's part, and returns the file that it has replaced. */
    void rename(Rename rename, IOSupplier<Optional<FileStatus>> move) throws IOException {
        checkName(rename.name());
        checkName(rename.newName());
        tree.run(
                rename.newDirectory(),
                Expected.DIRECTORY,
                () -> dropName(rename.directory(), () -> {
                    require(!references.isUnlinked(rename.newDirectory()), Refusal.ENOENT);
                    checkStaysAbove(rename.directory(), rename.name(), rename.newDirectory());
                    if (rename.mode() == Rename.Mode.EXCHANGE) {
                        checkStaysAbove(rename.newDirectory(), rename.newName(), rename.directory());
                    }
                    return move.get();
                }));
    }

    /** Runs a change by which a file may lose a name. If nothing else keeps the file, it is deleted, outside the lock. */
    private void dropName(FileId directory, IOSupplier<Optional<FileStatus>> change) throws IOException {
        Optional<FileId> unused = changing(directory, () -> {
            Optional<FileId> nameless =
                    change.get().filter(file -> file.links() == 0).map(FileStatus::id);
            return nameless.isPresent() && references.markUnlinked(nameless.get()) ? nameless : Optional.empty();
        });
        if (unused.isPresent()) {
            tree.writer().delete(unused.get());
        }
    }

    /** A directory that moved into itself, or below, would be cut off from the root with all that is in it. */
    private void checkStaysAbove(FileId from, FileName name, FileId to) throws IOException {
        Optional<FileStatus> moved = from.equals(to) ? Optional.empty() : driver.lookUp(from, name);
        if (moved.isEmpty() || moved.get().type() != FileType.DIRECTORY) {
            return;
        }
        Set<FileId> seen = new HashSet<>();
        for (FileId above = to;
                !above.equals(driver.root()) && !above.equals(from);
                above = driver.parent(above).id()) {
            require(!above.equals(moved.get().id()), Refusal.EINVAL);
            if (!seen.add(above)) {
                throw new CorruptionException("the parents of a directory run in a circle");
            }
        }
    }

    private Optional<FileStatus> holdSelfOrParent(FileId directory, FileName name) throws IOException {
        if (name.equals(FileName.DOT) || directory.equals(driver.root())) {
            return Optional.of(references.hold(driver.status(directory)));
        }
        return references.isUnlinked(directory)
                ? Optional.empty()
                : Optional.of(references.hold(driver.parent(directory)));
    }

    private <T> T changing(FileId directory, IOSupplier<T> change) throws IOException {
        return tree.get(
                directory,
                Expected.DIRECTORY,
                () -> locked(() -> {
                    require(!references.isUnlinked(directory), Refusal.ENOENT);
                    return change.get();
                }));
    }

    private <T> T locked(IOSupplier<T> step) throws IOException {
        if (!tryLockBriefly()) {
            beforeBlocking.run();
            lock.lock();
        }
        try {
            return step.get();
        } finally {
            lock.unlock();
        }
    }

    /** An interrupt fails no operation, and stays set for the caller. */
    private boolean tryLockBriefly() {
        try {
            return lock.tryLock() || lock.tryLock(BRIEF_WAIT_MICROS, TimeUnit.MICROSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private void checkName(FileName name) throws RefusedException {
        require(name.isOrdinary(), Refusal.EINVAL);
        require(name.length() <= driver.longestName(), Refusal.ENAMETOOLONG);
    }

    private static void checkNewFile(NewFile file) throws RefusedException {
        require(file.type() != FileType.UNKNOWN, Refusal.EINVAL);
        require(file.linkTarget().isPresent() == (file.type() == FileType.SYMLINK), Refusal.EINVAL);
        if (file.linkTarget().isPresent()) {
            checkPath(file.linkTarget().get());
        }
    }

    static void checkPath(FilePath path) throws RefusedException {
        require(!path.latin1().isEmpty(), Refusal.ENOENT);
        require(path.latin1().indexOf('\0') < 0, Refusal.EINVAL);
        require(path.latin1().length() <= LONGEST_PATH, Refusal.ENAMETOOLONG);
    }

    private static void require(boolean allowed, Refusal otherwise) throws RefusedException {
        if (!allowed) {
            throw new RefusedException(otherwise);
        }
    }
}
