package org.cryptview.fs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * The half of a driver that changes things.
 *
 * <p>The Vfs promises more here. The calls that add, move or remove a name come one at a time. No name is added to a directory
 * that has been removed, and no directory moves below itself. A file that has lost its last name must go on working, until
 * the Vfs calls {@link #delete}.
 */
public interface WritableFileTree extends FileTree {
    /** One that was opened only to be read refuses every change with EROFS. */
    boolean isWritable();

    FileStatus change(FileId file, StatusChange change) throws IOException;

    /** Sets all its times to the present. Unlike {@link #change}, that is allowed for an append-only file. */
    FileStatus touch(FileId file) throws IOException;

    FileStatus create(FileId directory, FileName name, NewFile file) throws IOException;

    /** As unlink(2) or rmdir(2). Returns the file as it is afterwards: with no links, if that was its last name. */
    FileStatus remove(FileId directory, FileName name, boolean asDirectory) throws IOException;

    /** Returns the file that has lost its name by it, if one has, as {@link #remove} does. */
    Optional<FileStatus> rename(Rename rename) throws IOException;

    /** Frees a file that has no name, and that nobody uses any more. That may go on in the background. */
    void delete(FileId file) throws IOException;

    /** Takes the buffer's bytes. If that fails, the buffer's position tells how many are in the file. */
    void write(FileId file, long position, ByteBuffer source) throws IOException;

    /** Returns once all earlier changes would outlive a power cut. */
    void sync() throws IOException;

    /** The same, but as in fdatasync(2), the times of writes may be left out. */
    void datasync() throws IOException;

    /** The damage or the I/O error that has made it read-only, as with errors=remount-ro. */
    Optional<Throwable> failure();
}
