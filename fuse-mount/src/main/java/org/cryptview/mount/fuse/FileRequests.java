package org.cryptview.mount.fuse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import jnr.ffi.Pointer;
import org.cryptview.ext4.api.DirectoryEntry;
import org.cryptview.ext4.api.FileOperations;
import org.cryptview.ext4.api.FileStatus;
import org.cryptview.ext4.api.FileType;
import org.cryptview.ext4.api.NewFile;
import org.cryptview.ext4.api.RefusedException;
import org.cryptview.ext4.api.StatusChange;
import org.cryptview.os.posix.Errno;
import org.cryptview.os.posix.Posix;

/** Answers one thread's requests for a mount of files. A request names an inode, and never a path. */
final class FileRequests {
    private static final int KEEP_CACHE = 2;
    private static final int DATA_ONLY = 1;
    private static final int RENAME_NOREPLACE = 1;
    private static final int RENAME_EXCHANGE = 2;
    private static final int RENAME_WHITEOUT = 4;

    /* The bits of fuse_setattr_in.valid. */
    private static final int SET_MODE = 1;
    private static final int SET_USER = 2;
    private static final int SET_GROUP = 4;
    private static final int SET_SIZE = 8;
    private static final int SET_ACCESSED = 16;
    private static final int SET_MODIFIED = 32;
    private static final int BOTH_TIMES_NOW = 1 << 7 | 1 << 8;
    private static final int CLEAR_SET_ID = 1 << 11;

    private final FileSystemSession session;
    private final FileOperations files;
    private final FuseRequest request;
    private final FuseReply reply;
    private final ContentRequests content;
    private final AttributeRequests attributes;

    FileRequests(FileSystemSession session, FuseRequest request, Consumer<Pointer> kernel) {
        this.session = session;
        this.files = session.files;
        this.request = request;
        this.reply = new FuseReply(files.blockSize(), session.policy.secondsValid(), kernel);
        this.content = new ContentRequests(session, request, reply);
        this.attributes = new AttributeRequests(session, request, reply);
    }

    void answer() {
        Opcode opcode = request.opcode();
        session.requests.increment();
        reply.begin();
        int result = 0;
        try {
            dispatch(opcode, request.inode());
        } catch (RefusedException refusal) {
            result = refusal.errno().negated();
        } catch (Throwable failure) {
            result = RequestFailures.report(opcode.name().toLowerCase(Locale.ROOT), failure, session.log);
        }
        if (opcode != Opcode.FORGET && opcode != Opcode.BATCH_FORGET) {
            reply.send(request.unique(), result);
        }
    }

    private void dispatch(Opcode opcode, int inode) throws IOException {
        switch (opcode) {
            case INIT -> session.agree(request, reply);
            case STATFS -> reply.usage(files.usage());
            case LOOKUP -> lookUp(inode);
            case FORGET -> files.forget(inode, request.longAt(0));
            case BATCH_FORGET -> forgetBatch();
            case GETATTR -> reply.attributes(files.status(inode));
            case SETATTR -> reply.attributes(isTouch() ? files.touch(inode) : files.change(inode, statusChange(inode)));
            case READLINK -> reply.body().put(files.readLink(inode).getBytes(ISO_8859_1));
            case SYMLINK -> makeLink(inode, request.nameAt(0));
            case MKNOD ->
                reply.entry(files.create(
                        inode, request.nameAt(16), newFile(request.intAt(0), request.intAt(8), request.intAt(4))));
            case MKDIR ->
                reply.entry(files.create(
                        inode,
                        request.nameAt(8),
                        newFile(request.intAt(0) | FileType.DIRECTORY.modeBits(), request.intAt(4), 0)));
            case CREATE, TMPFILE -> createAndOpen(inode, opcode == Opcode.CREATE);
            case LINK -> reply.entry(files.link(request.inodeAt(0), inode, request.nameAt(8)));
            case UNLINK -> files.unlink(inode, request.nameAt(0));
            case RMDIR -> files.removeDirectory(inode, request.nameAt(0));
            // macFUSE 4 can have flags before the names, where Linux has a name, which is never empty.
            case RENAME -> rename(inode, 0, request.intAt(8) == 0 ? 16 : 8);
            case RENAME2 -> rename(inode, request.intAt(8), 16);
            case OPEN -> open();
            // It is not left out, since a listing is how others find out whether we still answer.
            case OPENDIR -> reply.opened(0);
            case READDIR, READDIRPLUS -> list(inode, opcode == Opcode.READDIRPLUS);
            case READ -> content.read(inode);
            case WRITE -> content.write(inode);
            case FALLOCATE -> content.allocate(inode);
            case LSEEK -> content.seek(inode);
            case FSYNC, FSYNCDIR -> content.sync((request.intAt(8) & DATA_ONLY) == 0);
            case GETXATTR -> attributes.get(inode);
            case LISTXATTR -> attributes.list(inode);
            case SETXATTR -> attributes.set(inode);
            case REMOVEXATTR -> attributes.remove(inode);
            case IOCTL -> attributes.control(inode);
            case RELEASE, RELEASEDIR, DESTROY -> {}
            case OTHER -> throw new RefusedException(Errno.ENOSYS);
        }
    }

    /** macOS knows a missing name only as an error. */
    private void lookUp(int directory) throws IOException {
        Optional<FileStatus> found = files.lookUp(directory, request.nameAt(0));
        if (found.isEmpty() && Posix.IS_MAC) {
            throw new RefusedException(Errno.ENOENT);
        }
        found.ifPresentOrElse(reply::entry, reply::noEntry);
    }

    private void forgetBatch() throws IOException {
        for (int i = 0, at = Long.BYTES; i < request.intAt(0); i++, at += 2 * Long.BYTES) {
            files.forget(request.inodeAt(at), request.longAt(at + Long.BYTES));
        }
    }

    private boolean isTouch() {
        return (request.intAt(0) & (BOTH_TIMES_NOW | SET_MODE | SET_USER | SET_GROUP | SET_SIZE)) == BOTH_TIMES_NOW;
    }

    private StatusChange statusChange(int inode) throws IOException {
        int valid = request.intAt(0);
        Optional<Integer> permissions = ifSet(SET_MODE, request.intAt(68));
        if (permissions.isEmpty() && (valid & CLEAR_SET_ID) != 0) {
            FileStatus status = files.status(inode);
            permissions = Optional.of(status.permissionsWithoutSetId(request.user(), request.group()))
                    .filter(rest -> rest != status.permissions());
        }
        return new StatusChange(
                permissions,
                ifSet(SET_USER, request.intAt(76)),
                ifSet(SET_GROUP, request.intAt(80)),
                ifSet(SET_SIZE, request.longAt(16)),
                ifSet(SET_ACCESSED, timeAt(32, 56)),
                ifSet(SET_MODIFIED, timeAt(40, 60)));
    }

    private <T> Optional<T> ifSet(int bit, T value) {
        return (request.intAt(0) & bit) != 0 ? Optional.of(value) : Optional.empty();
    }

    /** A program can ask for a time that neither Java nor ext4 has. */
    private Instant timeAt(int seconds, int nanos) {
        long far = 1L << 40;
        return Instant.ofEpochSecond(Math.max(-far, Math.min(far, request.longAt(seconds))), request.intAt(nanos));
    }

    private NewFile newFile(int mode, int umask, int device) {
        return new NewFile(mode, umask, request.user(), request.group(), device, "");
    }

    private void makeLink(int directory, String name) throws IOException {
        int mode = FileType.SYMLINK.modeBits() | 0b111_111_111;
        String target = request.nameAt(name.length() + 1);
        reply.entry(files.create(directory, name, new NewFile(mode, 0, request.user(), request.group(), 0, target)));
    }

    private void createAndOpen(int directory, boolean named) throws IOException {
        NewFile file = newFile(request.intAt(4) | FileType.REGULAR.modeBits(), request.intAt(8), 0);
        reply.entry(named ? files.create(directory, request.nameAt(16), file) : files.createUnnamed(directory, file));
        reply.opened(KEEP_CACHE);
    }

    private void open() throws RefusedException {
        if (!session.needsOpen()) {
            throw new RefusedException(Errno.ENOSYS);
        }
        reply.opened(KEEP_CACHE);
    }

    private void rename(int directory, int flags, int namesAt) throws IOException {
        FileOperations.RenameMode mode = switch (flags & ~RENAME_WHITEOUT) {
            case 0 -> FileOperations.RenameMode.REPLACE;
            case RENAME_NOREPLACE -> FileOperations.RenameMode.REFUSE;
            case RENAME_EXCHANGE -> FileOperations.RenameMode.EXCHANGE;
            default -> throw new RefusedException(Errno.EINVAL);
        };
        String name = request.nameAt(namesAt);
        String newName = request.nameAt(namesAt + name.length() + 1);
        if ((flags & RENAME_WHITEOUT) != 0) {
            files.renameLeavingWhiteout(
                    directory, name, request.inodeAt(0), newName, mode, request.user(), request.group());
        } else {
            files.rename(directory, name, request.inodeAt(0), newName, mode);
        }
    }

    /** One batch of the file system's is enough, since the kernel asks until it gets nothing. */
    private void list(int directory, boolean withEntries) throws IOException {
        for (DirectoryEntry entry : files.list(directory, request.longAt(8))) {
            if (reply.length() + FuseReply.lengthOf(entry, withEntries) > request.intAt(16)) {
                return;
            }
            if (withEntries) {
                held(entry).ifPresentOrElse(reply::entry, reply::noEntry);
            }
            reply.listed(entry);
        }
    }

    /** A damaged file is listed all the same. Its error comes when it is looked up. */
    private Optional<FileStatus> held(DirectoryEntry entry) {
        try {
            return entry.isDotOrDotDot() ? Optional.empty() : Optional.of(files.hold(entry.inode()));
        } catch (IOException damaged) {
            return Optional.empty();
        }
    }
}
