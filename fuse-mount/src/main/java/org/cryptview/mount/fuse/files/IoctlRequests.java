package org.cryptview.mount.fuse.files;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.mount.fuse.kernel.FuseRequest;
import org.cryptview.mount.fuse.kernel.LeaderFollowersPool;
import org.cryptview.os.posix.Errno;

/** The ioctls of lsattr, chattr and fstrim. */
final class IoctlRequests {
    private static final int GET_FLAGS = 0x8008_6601;
    private static final int SET_FLAGS = 0x4008_6602;
    private static final int FSGETXATTR = 0x801c_581f;
    private static final int TRIM = 0xc018_5879;

    /** Immutable and append-only, which no other user may set or clear. */
    private static final int FLAGS_OF_ROOT = 0x30;

    /* The fields of struct fuse_ioctl_in, which the argument follows. */
    private static final int COMMAND = 12;
    private static final int RESULT_LENGTH = 28;
    private static final int ARGUMENT = 32;

    /* Those of struct fstrim_range, as the argument. */
    private static final int TRIM_START = ARGUMENT;
    private static final int TRIM_LENGTH = ARGUMENT + 8;
    private static final int TRIM_LEAST_LENGTH = ARGUMENT + 16;

    private final Vfs files;
    private final FuseRequest request;
    private final FilesReply reply;
    private final Caller caller;

    IoctlRequests(FileSystemSession session, FuseRequest request, FilesReply reply, Caller caller) {
        this.files = session.files;
        this.request = request;
        this.reply = reply;
        this.caller = caller;
    }

    /** The reply is a struct fuse_ioctl_out, and then the result, padded to the length that the kernel expects. */
    void control(FileId id) throws IOException {
        ByteBuffer result = ByteBuffer.allocate(request.intAt(RESULT_LENGTH)).order(ByteOrder.nativeOrder());
        switch (request.intAt(COMMAND)) {
            case GET_FLAGS -> result.putInt(files.status(id).flags());
            case SET_FLAGS -> setFlags(id, request.intAt(ARGUMENT));
            // Linux asks for these before it sets any flags. We have none of them.
            case FSGETXATTR -> {}
            case TRIM ->
                result.putLong(request.longAt(TRIM_START)).putLong(trim()).putLong(request.longAt(TRIM_LEAST_LENGTH));
            default -> throw new ErrnoException(Errno.ENOTTY);
        }
        reply.body().putLong(0).putLong(0).put(result.array());
    }

    private void setFlags(FileId id, int flags) throws IOException {
        if (((files.status(id).flags() ^ flags) & FLAGS_OF_ROOT) != 0 && !caller.isRoot()) {
            throw new ErrnoException(Errno.EPERM);
        }
        files.setFlags(id, flags);
        reply.invalidateStatus(id);
    }

    /** Linux lets only root trim. Here the mount's owner may too, who has asked for discards, and can write to the container. */
    private long trim() throws IOException {
        if (!caller.isRootOrOwner()) {
            throw new ErrnoException(Errno.EPERM);
        }
        LeaderFollowersPool.beforeBlocking();
        try {
            return files.trim(
                    request.longAt(TRIM_START), request.longAt(TRIM_LENGTH), request.longAt(TRIM_LEAST_LENGTH));
        } catch (UnsupportedException noHolesBeneath) {
            throw new ErrnoException(Errno.EOPNOTSUPP);
        }
    }
}
