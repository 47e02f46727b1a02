package org.cryptview.fs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/**
 * A file system, by inode number, for any number of threads. It behaves as Linux's driver does, but checks no permissions.
 *
 * <p>A name is any bytes, here as ISO-8859-1. An inode number is unsigned. Each method throws {@link RefusedException}
 * with the errno that Linux gives, and {@link CorruptionException} for damage.
 *
 * <p>{@link #lookUp}, {@link #hold}, {@link #create}, {@link #createUnnamed} and {@link #link} each take one reference to
 * the inode. A file that has lost its last name lives on until {@link #forget} has given all of them back.
 */
public interface FileOperations {
    int TOP_DIRECTORY = 2;

    /** What a rename does if the new name is taken. */
    enum RenameMode {
        REPLACE,
        REFUSE,
        EXCHANGE
    }

    /** What setting an extended attribute expects of it. */
    enum Expectation {
        NONE,
        ABSENT,
        PRESENT
    }

    int blockSize();

    SpaceUsage usage() throws IOException;

    FileStatus status(int inode) throws IOException;

    FileStatus change(int inode, StatusChange change) throws IOException;

    /** Sets all its times to the present. Unlike {@link #change}, that is allowed for an append-only file. */
    FileStatus touch(int inode) throws IOException;

    /** As chattr(1). */
    void setFlags(int inode, int flags) throws IOException;

    Optional<FileStatus> lookUp(int directory, String name) throws IOException;

    /** As {@link #lookUp}, for an entry that has just been listed. */
    FileStatus hold(int inode) throws IOException;

    void forget(int inode, long references) throws IOException;

    /** The next few entries, among them "." and "..", or none at the end. A listing begins after the position 0. */
    List<DirectoryEntry> list(int directory, long after) throws IOException;

    FileStatus create(int directory, String name, NewFile file) throws IOException;

    /** As O_TMPFILE. */
    FileStatus createUnnamed(int directory, NewFile file) throws IOException;

    FileStatus link(int inode, int directory, String name) throws IOException;

    void unlink(int directory, String name) throws IOException;

    void removeDirectory(int directory, String name) throws IOException;

    void rename(int directory, String name, int newDirectory, String newName, RenameMode mode) throws IOException;

    /**
     * As RENAME_WHITEOUT: in the same step, the old name goes to a new character device 0:0 of this user and group, which
     * overlayfs takes for a deleted file. It does not go with an exchange.
     */
    void renameLeavingWhiteout(
            int directory, String name, int newDirectory, String newName, RenameMode mode, int user, int group)
            throws IOException;

    String readLink(int inode) throws IOException;

    /** Fills the buffer, as far as the file goes. */
    void read(int inode, long position, ByteBuffer target) throws IOException;

    /** Takes the buffer's bytes. If that fails, the buffer's position tells how many are in the file. */
    void write(int inode, long position, ByteBuffer source) throws IOException;

    /** Takes the room for a range, which reads as before. The file grows to include it, unless it is to keep its size. */
    void allocate(int inode, long position, long length, boolean keepingSize) throws IOException;

    void punchHole(int inode, long position, long length) throws IOException;

    /** As {@link #allocate}, but the range then reads as zeros. */
    void zeroRange(int inode, long position, long length, boolean keepingSize) throws IOException;

    /** The first byte from the position on that is in no hole, or else the file's size. */
    long nextData(int inode, long position) throws IOException;

    /** The first byte from the position on that is in a hole, or else the file's size. */
    long nextHole(int inode, long position) throws IOException;

    List<String> attributeNames(int inode) throws IOException;

    Optional<byte[]> attribute(int inode, String name) throws IOException;

    void setAttribute(int inode, String name, byte[] value, Expectation expectation) throws IOException;

    void removeAttribute(int inode, String name) throws IOException;

    /** Returns once all earlier changes would outlive a power cut. As in fdatasync(2), the times of writes may be left out. */
    void sync(boolean withTimes) throws IOException;

    /** As fstrim(8), with unsigned numbers. Returns how many bytes the storage was told are free. */
    long trim(long position, long length, long leastLength) throws IOException;
}
