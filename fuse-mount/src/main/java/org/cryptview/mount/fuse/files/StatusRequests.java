package org.cryptview.mount.fuse.files;

import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.mount.fuse.kernel.FuseRequest;

/** The request SETATTR, which stands for chmod(2), chown(2), truncate(2) and utimensat(2). */
final class StatusRequests {
    /* The fields of struct fuse_setattr_in. */
    private static final int VALID = 0;
    private static final int SIZE = 16;
    private static final int ATIME = 32;
    private static final int MTIME = 40;
    private static final int ATIME_NANOS = 56;
    private static final int MTIME_NANOS = 60;
    private static final int MODE = 68;
    private static final int UID = 76;
    private static final int GID = 80;

    /* The bits of its field "valid". */
    private static final int SET_MODE = 1;
    private static final int SET_USER = 2;
    private static final int SET_GROUP = 4;
    private static final int SET_SIZE = 8;
    private static final int SET_ACCESSED = 16;
    private static final int SET_MODIFIED = 32;
    private static final int HAS_HANDLE = 64;
    private static final int BOTH_TIMES_NOW = 1 << 7 | 1 << 8;
    private static final int CLEAR_SET_ID = 1 << 11;

    private final Vfs files;
    private final FuseRequest request;
    private final FilesReply reply;
    private final Caller caller;
    private final Permissions permissions;

    StatusRequests(
            FileSystemSession session, FuseRequest request, FilesReply reply, Caller caller, Permissions permissions) {
        this.files = session.files;
        this.request = request;
        this.reply = reply;
        this.caller = caller;
        this.permissions = permissions;
    }

    void change(FileId id) throws IOException {
        if (isTouch()) {
            permissions.checkTouch(id);
            reply.attributes(files.touch(id));
            return;
        }
        permissions.checkChange(id, changeWith(ifSet(SET_MODE, request.intAt(MODE))), isSet(HAS_HANDLE));
        reply.attributes(files.change(id, changeWith(newMode(id))));
    }

    private boolean isTouch() {
        return (request.intAt(VALID) & (BOTH_TIMES_NOW | SET_MODE | SET_USER | SET_GROUP | SET_SIZE)) == BOTH_TIMES_NOW;
    }

    /** The one that is asked for, or the present one, less the set-ID bits that the change clears. */
    private Optional<Integer> newMode(FileId id) throws IOException {
        if (isSet(SET_MODE)) {
            return Optional.of(request.intAt(MODE) & ~(permissions.clearsSetGroupId(id) ? FileStatus.SET_GROUP_ID : 0));
        }
        return isSet(CLEAR_SET_ID) ? caller.permissionsAfterWrite(files.status(id)) : Optional.empty();
    }

    private StatusChange changeWith(Optional<Integer> mode) {
        return new StatusChange(
                mode,
                ifSet(SET_USER, request.intAt(UID)),
                ifSet(SET_GROUP, request.intAt(GID)),
                ifSet(SET_SIZE, request.longAt(SIZE)),
                ifSet(SET_ACCESSED, timeAt(ATIME, ATIME_NANOS)),
                ifSet(SET_MODIFIED, timeAt(MTIME, MTIME_NANOS)));
    }

    private boolean isSet(int bit) {
        return (request.intAt(VALID) & bit) != 0;
    }

    private <T> Optional<T> ifSet(int bit, T value) {
        return isSet(bit) ? Optional.of(value) : Optional.empty();
    }

    /** A program can ask for a time that neither Java nor any file system has. */
    private Instant timeAt(int seconds, int nanos) {
        long far = 1L << 40;
        return Instant.ofEpochSecond(Math.max(-far, Math.min(far, request.longAt(seconds))), request.intAt(nanos));
    }
}
