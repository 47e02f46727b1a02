package org.cryptview.fs.nio;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.function.IOBiConsumer;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.Rename;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.DirectoryReader;
import org.cryptview.fs.vfs.Location;
import org.cryptview.fs.vfs.Vfs;

/** {@link Files#copy(Path, Path, CopyOption...)} and {@link Files#move}, within one container or between two. */
record CopyAndMove(VolumePath source, VolumePath target, List<CopyOption> options) {
    private static final int CHUNK = 256 * 1024;

    void copy() throws IOException {
        refuse(ATOMIC_MOVE);
        transfer(VolumePath.follows(options), (from, to) -> {
            if (!isSameFile(from, to)) {
                makeWay(to);
                copy(from, to, options.contains(COPY_ATTRIBUTES));
            }
        });
    }

    void move() throws IOException {
        refuse(COPY_ATTRIBUTES);
        source.getFileSystem().checkWritable();
        transfer(false, source.getFileSystem() == target.getFileSystem() ? this::rename : this::copyAndDelete);
    }

    static void delete(Location found) throws IOException {
        if (found.existing().type() == FileType.DIRECTORY) {
            found.files().removeDirectory(found.directory(), found.name());
        } else {
            found.files().unlink(found.directory(), found.name());
        }
    }

    private void transfer(boolean followingLast, IOBiConsumer<Location, Location> work) throws IOException {
        source.getFileSystem().reading(source, () -> {
            try (Location from = source.locate(followingLast)) {
                // rename(2) looks for both folders before it looks for the file.
                if (!options.contains(ATOMIC_MOVE)) {
                    from.existing();
                }
                target.getFileSystem().writing(target, () -> {
                    try (Location to = target.locate(false)) {
                        work.accept(from, to);
                    }
                });
            }
            return true;
        });
    }

    /** A target of the same kind is replaced in one step. */
    private void rename(Location from, Location to) throws IOException {
        boolean isAtomic = options.contains(ATOMIC_MOVE);
        boolean replacing = isAtomic || isSameFile(from, to) || options.contains(REPLACE_EXISTING);
        if (!isAtomic
                && to.file().isPresent()
                && (!replacing || from.is(FileType.DIRECTORY) != to.is(FileType.DIRECTORY))) {
            // A folder cannot move below itself, so nothing is deleted for that.
            if (replacing && Collections.indexOfSubList(to.realPath(), from.realPath()) == 0) {
                throw new RefusedException(Refusal.EINVAL);
            }
            makeWay(to);
        }
        from.files()
                .rename(new Rename(
                        from.directory(),
                        from.name(),
                        to.directory(),
                        to.name(),
                        replacing ? Rename.Mode.REPLACE : Rename.Mode.REFUSE));
    }

    private void copyAndDelete(Location from, Location to) throws IOException {
        if (options.contains(ATOMIC_MOVE)) {
            throw new AtomicMoveNotSupportedException(
                    source.toString(), target.toString(), "they are in two containers");
        }
        if (from.is(FileType.DIRECTORY)
                && new DirectoryReader(from.files(), from.existing().id())
                        .next()
                        .isPresent()) {
            throw new DirectoryNotEmptyException(source.toString());
        }
        makeWay(to);
        copy(from, to, true);
        to.files().sync();
        delete(from);
    }

    private void makeWay(Location to) throws IOException {
        if (to.file().isEmpty()) {
            return;
        }
        if (!options.contains(REPLACE_EXISTING)) {
            throw new RefusedException(Refusal.EEXIST);
        }
        delete(to);
    }

    private static void copy(Location from, Location gap, boolean withAttributes) throws IOException {
        FileStatus original = from.existing();
        Location to = new Location(gap.files(), gap.directory(), gap.name(), Optional.empty(), gap.realPath());
        Optional<FilePath> link =
                from.is(FileType.SYMLINK) ? Optional.of(from.files().readLink(original.id())) : Optional.empty();
        FileId made = FileOpening.create(to, original.mode(), original.device(), link);
        try {
            if (from.is(FileType.REGULAR)) {
                copyContent(from.files(), original, to.files(), made);
            }
            if (withAttributes) {
                copyAttributes(original, to.files(), made);
            }
        } catch (IOException e) {
            discard(to, e);
            throw e;
        } finally {
            to.files().forget(made, 1);
        }
    }

    private static void discard(Location partial, IOException cause) {
        try {
            partial.files().unlink(partial.directory(), partial.name());
        } catch (IOException alsoFailed) {
            cause.addSuppressed(alsoFailed);
        }
    }

    private static void copyContent(Vfs from, FileStatus original, Vfs to, FileId made) throws IOException {
        ByteBuffer chunk = ByteBuffer.allocate((int) Math.min(CHUNK, original.size()));
        long at = from.nextData(original.id(), 0);
        while (at < original.size()) {
            from.read(original.id(), at, chunk.clear());
            if (chunk.position() == 0) {
                return;
            }
            to.write(made, at, chunk.flip());
            at = from.nextData(original.id(), at + chunk.limit());
        }
        if (to.status(made).size() < original.size()) {
            to.change(made, StatusChange.ofSize(original.size()));
        }
    }

    /** As in the JDK, owners that the target cannot have are no failure. */
    private static void copyAttributes(FileStatus original, Vfs to, FileId made) throws IOException {
        try {
            to.change(made, StatusChange.ofOwner(original.user(), original.group()));
            to.change(made, StatusChange.ofPermissions(original.permissions()));
        } catch (RefusedException refusal) {
            if (refusal.reason() != Refusal.EPERM) {
                throw refusal;
            }
        }
        to.change(made, StatusChange.ofTimes(original.accessed(), original.modified()));
    }

    private static boolean isSameFile(Location from, Location to) throws IOException {
        return from.files() == to.files()
                && to.file()
                        .map(FileStatus::id)
                        .equals(Optional.of(from.existing().id()));
    }

    private void refuse(CopyOption option) {
        if (options.contains(option)) {
            throw new UnsupportedOperationException(option + " does not go with this operation");
        }
    }
}
