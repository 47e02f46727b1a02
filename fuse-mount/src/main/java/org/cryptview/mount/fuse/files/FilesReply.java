package org.cryptview.mount.fuse.files;

import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import jnr.ffi.Pointer;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.SpaceUsage;
import org.cryptview.mount.fuse.kernel.FuseReply;

/** The bodies of the replies that tell of files. The layouts are those of linux/fuse.h, and of macFUSE's copy. */
final class FilesReply extends FuseReply {
    private static final int LINUX_ENTRY = 128;
    private static final int MAC_ENTRY = 144;
    private static final int NAME_IN_DIRENT = 24;
    private static final int SPARE_IN_STATFS = 28;
    private static final int NOTIFY_INVAL_INODE = 2;
    private static final int NOTIFY_INVAL_ENTRY = 3;
    private static final int KEEP_CACHE = 2;

    private final NodeIds nodes;
    private final boolean isMac;
    private final int blockSize;
    private final int longestName;
    private final long secondsValid;
    private final long secondsValidForName;

    FilesReply(FileSystemSession session, Consumer<Pointer> kernel) {
        super(kernel);
        this.nodes = session.nodes;
        this.isMac = session.policy.backend().isMac();
        this.blockSize = session.files.blockSize();
        this.longestName = session.files.longestName();
        this.secondsValid = session.policy.secondsValid();
        this.secondsValidForName = session.secondsValidForName();
    }

    /** Has the kernel forget the status that it has cached of a file. It comes before any part of the reply. */
    void invalidateStatus(FileId file) {
        // FSKit takes no such message, and macOS keeps a status only for a second.
        if (isMac) {
            return;
        }
        body().putLong(nodes.nodeOf(file)).putLong(-1).putLong(0);
        send(0, NOTIFY_INVAL_INODE);
        begin();
    }

    /** Has Linux drop a name from its cache. That waits for the directory's lock, so it comes after the reply. */
    void invalidateName(FileId directory, FileName name) {
        begin();
        body().putLong(nodes.nodeOf(directory))
                .putInt(name.length())
                .putInt(0)
                .put(name.bytes())
                .put((byte) 0);
        send(0, NOTIFY_INVAL_ENTRY);
    }

    /** A struct fuse_entry_out. */
    void entry(FileStatus status) {
        body().putLong(nodes.nodeOf(status.id()));
        long nameValid = status.type() == FileType.DIRECTORY ? secondsValid : secondsValidForName;
        body().putLong(0).putLong(nameValid).putLong(secondsValid).putLong(0);
        fields(status);
    }

    /** The same for a name that does not exist, which the kernel may remember too. */
    void noEntry() {
        body().putLong(0).putLong(0).putLong(secondsValidForName);
        zeros(entryLength() - 3 * Long.BYTES);
    }

    /** A struct fuse_attr_out. */
    void attributes(FileStatus status) {
        body().putLong(secondsValid).putLong(0);
        fields(status);
    }

    /** A struct fuse_open_out. No file needs a handle. */
    void openedFile() {
        body().putLong(0).putInt(KEEP_CACHE).putInt(0);
    }

    void openedDirectory(long handle) {
        body().putLong(handle).putInt(0).putInt(0);
    }

    /** A struct fuse_statfs_out. */
    void usage(SpaceUsage usage) {
        body().putLong(usage.blocks()).putLong(usage.freeBlocks()).putLong(usage.availableBlocks());
        body().putLong(usage.inodes()).putLong(usage.freeInodes());
        body().putInt(blockSize).putInt(longestName).putInt(blockSize);
        zeros(SPARE_IN_STATFS);
    }

    /** The bytes that {@link #listed} takes, with or without an entry before it. */
    int lengthOf(DirectoryEntry entry, boolean withEntry) {
        return (withEntry ? entryLength() : 0) + direntLength(entry);
    }

    static int direntLength(DirectoryEntry entry) {
        return (NAME_IN_DIRENT + entry.name().length() + 7) & ~7;
    }

    /** A struct fuse_dirent. */
    void listed(DirectoryEntry entry) {
        body().putLong(entry.number()).putLong(entry.position());
        body().putInt(entry.name().length())
                .putInt(entry.type().modeBits() >> 12)
                .put(entry.name().bytes());
        zeros(-entry.name().length() & 7);
    }

    /** A struct fuse_attr. macOS has a fourth time, of creation, and the flags of chflags(2). */
    private void fields(FileStatus status) {
        List<Instant> times = isMac
                ? List.of(status.accessed(), status.modified(), status.changed(), status.modified())
                : List.of(status.accessed(), status.modified(), status.changed());
        body().putLong(status.id().number()).putLong(status.size()).putLong(status.sectors());
        // All the seconds come first, and then all the nanoseconds.
        int nanosAt = body().position() + times.size() * Long.BYTES;
        for (Instant time : times) {
            body().putLong(time.getEpochSecond()).putInt(nanosAt, time.getNano());
            nanosAt += Integer.BYTES;
        }
        body().position(nanosAt);
        body().putInt(status.mode())
                .putInt(status.links())
                .putInt(status.user())
                .putInt(status.group())
                .putInt(status.device());
        zeros(isMac ? Integer.BYTES : 0);
        body().putInt(blockSize).putInt(0);
    }

    private int entryLength() {
        return isMac ? MAC_ENTRY : LINUX_ENTRY;
    }

    private void zeros(int count) {
        for (int i = 0; i < count; i++) {
            body().put((byte) 0);
        }
    }
}
