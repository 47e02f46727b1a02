package org.cryptview.fs.vfs;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.Expectation;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.Rename;
import org.cryptview.fs.tree.SpaceUsage;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.tree.WritableFileTree;
import org.cryptview.fs.vfs.GuardedTree.Expected;

/**
 * An open file system, for any number of threads. It does above every driver what Linux's VFS does, so that a caller needs no
 * kernel to be safe: it checks names, paths and types of file, keeps a directory from moving into itself, and keeps a file that
 * has lost its name for as long as it is used. It checks no permissions. A method without a comment is as in {@link FileTree},
 * {@link WritableFileTree} or the {@link Capabilities}.
 *
 * <p>Each method that finds a file, makes one or names one takes a <em>reference</em> to it, which {@link #forget} gives back.
 * An ID works while its file has a reference, and is refused with ESTALE after that. The root needs none.
 */
public final class Vfs implements Closeable {
    /** Linux's XATTR_NAME_MAX. */
    private static final int LONGEST_ATTRIBUTE_NAME = 255;

    private final GuardedTree tree;
    private final FileTree driver;
    private final Names names;

    public Vfs(FileTree driver) {
        this(driver, () -> {});
    }

    /** {@code beforeBlocking} is as in {@link OpenOptions}. */
    public Vfs(FileTree driver, Runnable beforeBlocking) {
        this.driver = driver;
        this.tree = new GuardedTree(driver);
        this.names = new Names(tree, beforeBlocking);
    }

    public FileId root() {
        return driver.root();
    }

    /** The ID of the file with this number, which must have a reference. */
    public FileId idOf(long number) throws RefusedException {
        return tree.references.idOf(number);
    }

    public boolean isReferenced(FileId file) {
        return tree.references.isHeld(file);
    }

    public int blockSize() {
        return driver.blockSize();
    }

    public int longestName() {
        return driver.longestName();
    }

    public boolean ignoresCase() {
        return driver.ignoresCase();
    }

    public boolean isWritable() {
        return driver instanceof WritableFileTree writer && writer.isWritable();
    }

    /** Whether the driver has one of the {@link Capabilities}. */
    public boolean has(Class<?> capability) {
        return capability.isInstance(driver);
    }

    public SpaceUsage usage() throws IOException {
        return driver.usage();
    }

    public FileStatus status(FileId file) throws IOException {
        return tree.get(file, Expected.ANY, () -> driver.status(file));
    }

    /** The name may be "." or "..". */
    public Optional<FileStatus> lookUp(FileId directory, FileName name) throws IOException {
        return names.lookUp(directory, name);
    }

    /** A name that is not there comes back as it is. */
    public FileName storedName(FileId directory, FileName name) throws IOException {
        return name.isOrdinary()
                ? tree.get(directory, Expected.DIRECTORY, () -> driver.storedName(directory, name))
                : name;
    }

    /** {@link #lookUp} for an entry of a listing, which is quicker. It is empty if the name has gone since. */
    public Optional<FileStatus> lookUp(Listing listing, DirectoryEntry entry) throws IOException {
        return names.lookUpListed(listing, entry);
    }

    /** Follows a path from a directory, through symbolic links. If its last step is one, that is followed only when asked. */
    public FileStatus resolve(FileId directory, FilePath path, boolean followingLast) throws IOException {
        Location found = PathResolution.locate(this, directory, path, followingLast);
        forget(found.directory(), 1);
        return found.existing();
    }

    /** Takes one more reference to a file that has one. */
    public void retain(FileId file) throws RefusedException {
        tree.references.holdAgain(file);
    }

    /** Gives references back. With the last, a file that has no name is deleted. A stale ID has none to give. */
    public void forget(FileId file, long references) throws IOException {
        tree.release(file, references);
    }

    /** A directory that has been removed is empty. */
    public Listing list(FileId directory, long after) throws IOException {
        long epoch = tree.references.epoch();
        return tree.get(
                directory,
                Expected.DIRECTORY,
                () -> new Listing(
                        directory,
                        tree.references.isUnlinked(directory) ? List.of() : driver.list(directory, notNegative(after)),
                        epoch));
    }

    /** What follows a listing that has entries. */
    public Listing listAfter(Listing listing) throws IOException {
        return list(
                listing.directory(),
                listing.entries().get(listing.entries().size() - 1).position());
    }

    public FilePath readLink(FileId link) throws IOException {
        return tree.get(link, Expected.SYMLINK, () -> driver.readLink(link));
    }

    public void read(FileId file, long position, ByteBuffer target) throws IOException {
        tree.run(file, Expected.REGULAR, () -> driver.read(file, notNegative(position), target));
    }

    public long nextData(FileId file, long position) throws IOException {
        notNegative(position);
        return tree.get(
                file,
                Expected.ANY,
                () -> driver instanceof Capabilities.Holes holes
                        ? holes.nextData(file, position)
                        : Math.min(position, driver.status(file).size()));
    }

    public long nextHole(FileId file, long position) throws IOException {
        notNegative(position);
        return tree.get(
                file,
                Expected.ANY,
                () -> driver instanceof Capabilities.Holes holes
                        ? holes.nextHole(file, position)
                        : driver.status(file).size());
    }

    public List<String> attributeNames(FileId file) throws IOException {
        return tree.get(
                file,
                Expected.ANY,
                () -> driver instanceof Capabilities.Attributes attributes
                        ? attributes.attributeNames(file)
                        : List.of());
    }

    public Optional<byte[]> attribute(FileId file, String name) throws IOException {
        return tree.get(
                file,
                Expected.ANY,
                () -> driver instanceof Capabilities.Attributes attributes
                        ? attributes.attribute(file, name)
                        : Optional.empty());
    }

    public FileStatus create(FileId directory, FileName name, NewFile file) throws IOException {
        return names.create(directory, name, file);
    }

    public FileStatus createUnnamed(FileId directory, NewFile file) throws IOException {
        return names.createUnnamed(directory, file);
    }

    public FileStatus link(FileId file, FileId directory, FileName name) throws IOException {
        return names.link(file, directory, name);
    }

    public void unlink(FileId directory, FileName name) throws IOException {
        names.remove(directory, name, false);
    }

    public void removeDirectory(FileId directory, FileName name) throws IOException {
        names.remove(directory, name, true);
    }

    public void rename(Rename rename) throws IOException {
        WritableFileTree writer = tree.writer();
        names.rename(rename, () -> writer.rename(rename));
    }

    public void renameLeavingWhiteout(Rename rename, int user, int group) throws IOException {
        Capabilities.Whiteouts writer = tree.writerWith(Capabilities.Whiteouts.class, Refusal.EINVAL);
        if (rename.mode() == Rename.Mode.EXCHANGE) {
            throw new RefusedException(Refusal.EINVAL);
        }
        names.rename(rename, () -> writer.renameLeavingWhiteout(rename, user, group));
    }

    public FileStatus change(FileId file, StatusChange change) throws IOException {
        notNegative(change.size().orElse(0L));
        Expected expected = change.size().isPresent() ? Expected.REGULAR : Expected.ANY;
        return tree.get(file, expected, () -> tree.writer().change(file, change));
    }

    public FileStatus touch(FileId file) throws IOException {
        return tree.get(file, Expected.ANY, () -> tree.writer().touch(file));
    }

    public void setFlags(FileId file, int flags) throws IOException {
        tree.run(file, Expected.ANY, () -> writerWith(Capabilities.Flags.class).setFlags(file, flags));
    }

    public void write(FileId file, long position, ByteBuffer source) throws IOException {
        tree.run(file, Expected.REGULAR, () -> tree.writer().write(file, notNegative(position), source));
    }

    public void allocate(FileId file, long position, long length, boolean keepingSize) throws IOException {
        changeRange(file, position, length, writer -> writer.allocate(file, position, length, keepingSize));
    }

    public void punchHole(FileId file, long position, long length) throws IOException {
        changeRange(file, position, length, writer -> writer.punchHole(file, position, length));
    }

    public void zeroRange(FileId file, long position, long length, boolean keepingSize) throws IOException {
        changeRange(file, position, length, writer -> writer.zeroRange(file, position, length, keepingSize));
    }

    public void setAttribute(FileId file, String name, byte[] value, Expectation expectation) throws IOException {
        if (name.length() > LONGEST_ATTRIBUTE_NAME || name.indexOf('\0') >= 0) {
            throw new RefusedException(Refusal.EINVAL);
        }
        tree.run(
                file,
                Expected.ANY,
                () -> writerWith(Capabilities.AttributeChanges.class).setAttribute(file, name, value, expectation));
    }

    public void removeAttribute(FileId file, String name) throws IOException {
        tree.run(
                file,
                Expected.ANY,
                () -> writerWith(Capabilities.AttributeChanges.class).removeAttribute(file, name));
    }

    public long trim(long position, long length, long leastLength) throws IOException {
        return writerWith(Capabilities.Trim.class).trim(position, length, leastLength);
    }

    public void sync() throws IOException {
        if (driver instanceof WritableFileTree writer) {
            writer.sync();
        }
    }

    public void datasync() throws IOException {
        if (driver instanceof WritableFileTree writer) {
            writer.datasync();
        }
    }

    public Optional<Throwable> failure() {
        return driver instanceof WritableFileTree writer ? writer.failure() : Optional.empty();
    }

    /** Gives all references back, which a kernel does not do when it unmounts, and closes the driver. */
    @Override
    public void close() throws IOException {
        try (driver) {
            for (FileId nameless : tree.references.releaseAll()) {
                tree.writer().delete(nameless);
            }
        }
    }

    private void changeRange(FileId file, long position, long length, IOConsumer<Capabilities.Preallocation> change)
            throws IOException {
        if (position < 0 || length <= 0 || position + length < 0) {
            throw new RefusedException(position < 0 || length <= 0 ? Refusal.EINVAL : Refusal.EFBIG);
        }
        tree.run(file, Expected.REGULAR, () -> change.accept(writerWith(Capabilities.Preallocation.class)));
    }

    private <T> T writerWith(Class<T> capability) throws RefusedException {
        return tree.writerWith(capability, Refusal.EOPNOTSUPP);
    }

    private static long notNegative(long position) throws RefusedException {
        if (position < 0) {
            throw new RefusedException(Refusal.EINVAL);
        }
        return position;
    }
}
