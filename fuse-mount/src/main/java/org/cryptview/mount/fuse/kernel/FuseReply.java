package org.cryptview.mount.fuse.kernel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.kenai.jffi.MemoryIO;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileOperations;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.SpaceUsage;
import org.cryptview.os.FuseBackend;

/** One thread's reply to the kernel, built in native memory. The layouts are those of linux/fuse.h, and of macFUSE's copy. */
public final class FuseReply {
    private static final int HEADER = 16;
    private static final int LINUX_ENTRY = 128;
    private static final int MAC_ENTRY = 144;
    private static final int NAME_IN_DIRENT = 24;
    private static final int NOTIFY_INVAL_INODE = 2;
    private static final int KEEP_CACHE = 2;

    /** A struct iovec. */
    private final Pointer vector = Memory.allocateDirect(jnr.ffi.Runtime.getSystemRuntime(), 2 * Long.BYTES);

    private Pointer memory;
    private ByteBuffer bytes;
    private final boolean isMac;
    private final int blockSize;
    private final long secondsValid;

    private final Consumer<Pointer> kernel;

    /** The kernel is given each message as one vector. */
    public FuseReply(FuseBackend backend, int blockSize, long secondsValid, Consumer<Pointer> kernel) {
        this.secondsValid = secondsValid;
        this.kernel = kernel;
        this.blockSize = blockSize;
        this.isMac = backend.isMac();
        this.memory = Memory.allocateDirect(vector.getRuntime(), InitReply.LARGEST_MESSAGE);
        this.bytes = viewOf(memory, InitReply.LARGEST_MESSAGE);
    }

    /** Makes room for a body of this length, before any of it. With pages above 4 KiB, or on macOS, a read can exceed what we have asked for. */
    public void reserve(int length) {
        if (length > bytes.capacity() - HEADER) {
            memory = Memory.allocateDirect(vector.getRuntime(), HEADER + length);
            bytes = viewOf(memory, HEADER + length);
            begin();
        }
    }

    public void begin() {
        bytes.clear().position(HEADER);
    }

    /** What is put into this buffer is the reply. */
    public ByteBuffer body() {
        return bytes;
    }

    public int length() {
        return bytes.position() - HEADER;
    }

    /** With an error, the body is dropped. */
    public void send(long unique, int negatedErrno) {
        int length = negatedErrno < 0 ? HEADER : bytes.position();
        bytes.putInt(0, length).putInt(4, negatedErrno).putLong(8, unique);
        vector.putPointer(0, memory);
        vector.putLong(Long.BYTES, length);
        kernel.accept(vector);
    }

    /** Has the kernel forget the status that it has cached of a file. It comes before any part of the reply. */
    public void invalidateStatus(int inode) {
        // FSKit takes no such message, and macOS keeps a status only for a second.
        if (isMac) {
            return;
        }
        bytes.putLong(nodeOf(inode)).putLong(-1).putLong(0);
        send(0, NOTIFY_INVAL_INODE);
        begin();
    }

    /** A struct fuse_entry_out. */
    public void entry(FileStatus status) {
        bytes.putLong(nodeOf(status.inode()));
        bytes.putLong(0).putLong(secondsValid).putLong(secondsValid).putLong(0);
        fields(status);
    }

    /** The same for a name that does not exist, which the kernel may remember too. */
    public void noEntry() {
        bytes.putLong(0).putLong(0).putLong(secondsValid);
        zeros(entryLength() - 3 * Long.BYTES);
    }

    /** A struct fuse_attr_out. */
    public void attributes(FileStatus status) {
        bytes.putLong(secondsValid).putLong(0);
        fields(status);
    }

    /** A struct fuse_open_out. No file needs a handle. */
    public void openedFile() {
        bytes.putLong(0).putInt(KEEP_CACHE).putInt(0);
    }

    public void openedDirectory(long handle) {
        bytes.putLong(handle).putInt(0).putInt(0);
    }

    /** A struct fuse_write_out or fuse_getxattr_out. */
    public void count(int count) {
        bytes.putInt(count).putInt(0);
    }

    /** A struct fuse_statfs_out. */
    public void usage(SpaceUsage usage) {
        bytes.putLong(usage.blocks()).putLong(usage.freeBlocks()).putLong(usage.availableBlocks());
        bytes.putLong(usage.inodes()).putLong(usage.freeInodes());
        bytes.putInt(blockSize).putInt(255).putInt(blockSize);
        zeros(28);
    }

    /** The bytes that {@link #listed} takes, with or without an entry before it. */
    public int lengthOf(DirectoryEntry entry, boolean withEntry) {
        return (withEntry ? entryLength() : 0) + direntLength(entry);
    }

    public static int direntLength(DirectoryEntry entry) {
        return (NAME_IN_DIRENT + entry.name().length() + 7) & ~7;
    }

    /** A struct fuse_dirent. */
    public void listed(DirectoryEntry entry) {
        bytes.putLong(Integer.toUnsignedLong(entry.inode())).putLong(entry.position());
        bytes.putInt(entry.name().length())
                .putInt(entry.type().modeBits() >> 12)
                .put(entry.name().getBytes(ISO_8859_1));
        zeros(-entry.name().length() & 7);
    }

    /** A struct fuse_attr. macOS has a fourth time, of creation, and the flags of chflags(2). */
    private void fields(FileStatus status) {
        List<Instant> times = isMac
                ? List.of(status.accessed(), status.modified(), status.changed(), status.modified())
                : List.of(status.accessed(), status.modified(), status.changed());
        bytes.putLong(Integer.toUnsignedLong(status.inode()))
                .putLong(status.size())
                .putLong(status.sectors());
        // All the seconds come first, and then all the nanoseconds.
        int nanosAt = bytes.position() + times.size() * Long.BYTES;
        for (Instant time : times) {
            bytes.putLong(time.getEpochSecond()).putInt(nanosAt, time.getNano());
            nanosAt += Integer.BYTES;
        }
        bytes.position(nanosAt);
        bytes.putInt(status.mode())
                .putInt(status.links())
                .putInt(status.user())
                .putInt(status.group())
                .putInt(status.device());
        zeros(isMac ? Integer.BYTES : 0);
        bytes.putInt(blockSize).putInt(0);
    }

    private int entryLength() {
        return isMac ? MAC_ENTRY : LINUX_ENTRY;
    }

    private static ByteBuffer viewOf(Pointer memory, int length) {
        return MemoryIO.getInstance()
                .newDirectByteBuffer(memory.address(), length)
                .order(ByteOrder.nativeOrder());
    }

    private static long nodeOf(int inode) {
        return inode == FileOperations.TOP_DIRECTORY ? FuseRequest.ROOT_NODE : Integer.toUnsignedLong(inode);
    }

    private void zeros(int count) {
        for (int i = 0; i < count; i++) {
            bytes.put((byte) 0);
        }
    }
}
