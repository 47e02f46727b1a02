package org.cryptview.fs.tree;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/**
 * The half of a driver that reads, for any number of threads. It throws {@link RefusedException} where Linux's driver gives an
 * everyday error, and {@link CorruptionException} for damage. What else it can do, it shows by implementing
 * {@link WritableFileTree} and the {@link Capabilities}.
 *
 * <p>It is called only by the Vfs, and may count on that: each ID is that of a file which exists and has the type that the
 * method is for, each name {@linkplain FileName#isOrdinary is ordinary} and not too long, and no position is negative.
 * Nobody in this library checks permissions.
 */
public interface FileTree extends Closeable {
    FileId root();

    /** The unit of {@link #usage}. */
    int blockSize();

    /** In bytes. */
    int longestName();

    /** Whether {@link #lookUp} finds a name that is spelt in another case. */
    default boolean ignoresCase() {
        return false;
    }

    /** How a name that {@link #lookUp} finds is spelt in a listing. */
    default FileName storedName(FileId directory, FileName name) throws IOException {
        return name;
    }

    SpaceUsage usage() throws IOException;

    FileStatus status(FileId file) throws IOException;

    Optional<FileStatus> lookUp(FileId directory, FileName name) throws IOException;

    /** Of a directory that has a name, and is not the root. */
    FileStatus parent(FileId directory) throws IOException;

    /** The next few entries, among them "." and "..", or none at the end. A listing begins after the position 0. */
    List<DirectoryEntry> list(FileId directory, long after) throws IOException;

    /**
     * A quicker {@link #lookUp}, by the number in an entry that was listed. The entry may be out of date, so a file that has
     * no name is no damage here, and gives an empty result. If another file has the number by now, the Vfs finds that out.
     */
    Optional<FileStatus> statusOfListed(FileId directory, DirectoryEntry entry) throws IOException;

    FilePath readLink(FileId link) throws IOException;

    /** Fills the buffer, as far as the file goes. */
    void read(FileId file, long position, ByteBuffer target) throws IOException;

    /** The storage stays open. No other call may be under way. */
    @Override
    void close() throws IOException;
}
