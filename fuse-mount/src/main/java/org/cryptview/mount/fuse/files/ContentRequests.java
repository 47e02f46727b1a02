package org.cryptview.mount.fuse.files;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.mount.fuse.kernel.FuseRequest;
import org.cryptview.os.posix.Errno;

/** The requests that are about the bytes of a file. */
final class ContentRequests {
    /* The fields of struct fuse_open_in, fuse_write_in, fuse_fallocate_in, fuse_lseek_in and fuse_fsync_in. */
    private static final int OPEN_FLAGS = 0;
    private static final int WRITE_FLAGS = 20;
    private static final int WRITE_OPEN_FLAGS = 32;
    private static final int FALLOCATE_OFFSET = 8;
    private static final int FALLOCATE_LENGTH = 16;
    private static final int FALLOCATE_MODE = 24;
    private static final int LSEEK_OFFSET = 8;
    private static final int LSEEK_WHENCE = 16;
    private static final int FSYNC_FLAGS = 8;

    /* Their values, in the same order. */
    private static final int O_ACCMODE = 3;
    private static final int O_RDONLY = 0;
    private static final int O_WRONLY = 1;
    private static final int OPEN_TO_EXECUTE = 0x20;
    private static final int FROM_PAGE_CACHE = 1;
    private static final int CLEAR_SET_ID = 4;
    private static final int KEEP_SIZE = 0x1;
    private static final int PUNCH_HOLE = 0x2;
    private static final int ZERO_RANGE = 0x10;
    private static final int SEEK_DATA = 3;
    private static final int DATA_ONLY = 1;

    /** Its bits on x86-64 and on aarch64. On the other processor, each is O_DIRECTORY, which no write has. */
    private static final int O_DIRECT = 0x4000 | 0x10000;

    private final FileSystemSession session;
    private final Vfs files;
    private final FuseRequest request;
    private final FilesReply reply;
    private final Caller caller;
    private final Permissions permissions;

    ContentRequests(
            FileSystemSession session, FuseRequest request, FilesReply reply, Caller caller, Permissions permissions) {
        this.session = session;
        this.files = session.files;
        this.request = request;
        this.reply = reply;
        this.caller = caller;
        this.permissions = permissions;
    }

    void open(FileId id) throws IOException {
        session.declineOpenUnlessNeeded();
        permissions.check(id, rightsToOpen(request.intAt(OPEN_FLAGS)));
        reply.openedFile();
    }

    private int rightsToOpen(int flags) {
        if ((flags & OPEN_TO_EXECUTE) != 0 && !session.policy.backend().isMac()) {
            return AccessRights.EXECUTE;
        }
        return switch (flags & O_ACCMODE) {
            case O_RDONLY -> AccessRights.READ;
            case O_WRONLY -> AccessRights.WRITE;
            default -> AccessRights.READ | AccessRights.WRITE;
        };
    }

    void read(FileId id) throws IOException {
        int length = request.transferLength();
        reply.reserve(length);
        long start = session.transfers.begin(length);
        files.read(id, request.transferOffset(), reply.body().limit(reply.body().position() + length));
        session.transfers.end(start, length);
    }

    /**
     * As write(2) does, it tells of a part that was written, and leaves the error to the next call. A page is all or
     * nothing. So is a direct write, since Linux would turn a short one into EIO.
     */
    void write(FileId id) throws IOException {
        ByteBuffer data = request.writtenData();
        boolean isPage = (request.intAt(WRITE_FLAGS) & FROM_PAGE_CACHE) != 0;
        boolean isDirect =
                !isPage && !session.policy.backend().isMac() && (request.intAt(WRITE_OPEN_FLAGS) & O_DIRECT) != 0;
        if ((request.intAt(WRITE_FLAGS) & CLEAR_SET_ID) != 0) {
            clearSetId(id);
        }
        try {
            files.write(id, request.transferOffset(), data);
        } catch (IOException e) {
            session.lostPages.addAndGet(isPage ? 1 : 0);
            if (isPage || isDirect || data.position() == 0 || !(e instanceof RefusedException)) {
                throw e;
            }
        } finally {
            // The kernel keeps the old times when an asynchronous one ends.
            if (isDirect) {
                reply.invalidateStatus(id);
            }
        }
        reply.count(data.position());
    }

    void allocate(FileId id) throws IOException {
        long position = request.longAt(FALLOCATE_OFFSET);
        long length = request.longAt(FALLOCATE_LENGTH);
        int mode = request.intAt(FALLOCATE_MODE);
        if (!caller.isRoot()) {
            clearSetId(id);
        }
        try {
            allocate(id, mode, position, length);
        } catch (IOException e) {
            // The kernel takes it that a failure has changed nothing, but the file may have grown.
            reply.invalidateStatus(id);
            throw e;
        }
    }

    private void allocate(FileId id, int mode, long position, long length) throws IOException {
        switch (mode & ~KEEP_SIZE) {
            case 0 -> files.allocate(id, position, length, (mode & KEEP_SIZE) != 0);
            case PUNCH_HOLE -> files.punchHole(id, position, length);
            case ZERO_RANGE -> files.zeroRange(id, position, length, (mode & KEEP_SIZE) != 0);
            default -> throw new ErrnoException(Errno.EINVAL);
        }
    }

    void seek(FileId id) throws IOException {
        long position = request.longAt(LSEEK_OFFSET);
        long size = files.status(id).size();
        boolean data = request.intAt(LSEEK_WHENCE) == SEEK_DATA;
        if (position < 0 || position >= size) {
            throw new ErrnoException(Errno.ENXIO);
        }
        long found = data ? files.nextData(id, position) : files.nextHole(id, position);
        if (data && found >= size) {
            throw new ErrnoException(Errno.ENXIO);
        }
        reply.body().putLong(found);
    }

    /** A close has nothing to do. Linux can be told to send no more of them, but macOS might pass the error on. */
    void flush() throws ErrnoException {
        if (!session.policy.backend().isMac()) {
            throw new ErrnoException(Errno.ENOSYS);
        }
    }

    void sync() throws IOException {
        if ((request.intAt(FSYNC_FLAGS) & DATA_ONLY) != 0) {
            files.datasync();
        } else {
            files.sync();
        }
    }

    private void clearSetId(FileId id) throws IOException {
        Optional<Integer> rest = caller.permissionsAfterWrite(files.status(id));
        if (rest.isPresent()) {
            files.change(id, StatusChange.ofPermissions(rest.get()));
            reply.invalidateStatus(id);
        }
    }
}
