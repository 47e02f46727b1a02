package org.cryptview.mount.fuse.files;

import static org.cryptview.mount.fuse.files.AccessRights.EXECUTE;
import static org.cryptview.mount.fuse.files.AccessRights.READ;
import static org.cryptview.mount.fuse.files.AccessRights.WRITE;

import java.io.IOException;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.mount.fuse.kernel.Opcode;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.posix.Errno;

/**
 * The checks that the kernel cannot make for us: to let in root and the owner alone, and to hold other users to the modes
 * while the owner acts as root. The rules and the errors are those of Linux's VFS. In any other mount, every check passes.
 */
final class Permissions {
    private static final int STICKY = 0x200;
    private static final int SET_ID = FileStatus.SET_USER_ID | FileStatus.SET_GROUP_ID;
    private static final int ANYONE_MAY_RUN = 0b001_001_001;

    /** The kernel's own requests, and those on a file that was opened by someone who was let in. */
    private static final Set<Opcode> OPEN_TO_ALL = EnumSet.of(
            Opcode.INIT,
            Opcode.DESTROY,
            Opcode.FORGET,
            Opcode.BATCH_FORGET,
            Opcode.READ,
            Opcode.WRITE,
            Opcode.FSYNC,
            Opcode.FSYNCDIR,
            Opcode.FLUSH,
            Opcode.RELEASE,
            Opcode.RELEASEDIR,
            Opcode.OTHER);

    private final Vfs files;
    private final FilesPolicy policy;
    private final Caller caller;

    Permissions(FileSystemSession session, Caller caller) {
        this.files = session.files;
        this.policy = session.policy;
        this.caller = caller;
    }

    void admit(Opcode opcode) throws ErrnoException {
        if (policy.access() == FuseAccess.ROOT && !caller.isRootOrOwner() && !OPEN_TO_ALL.contains(opcode)) {
            throw new ErrnoException(Errno.EACCES);
        }
    }

    /**
     * Answers access(2) and chdir(2), and on macOS every question of permission. Without an answer, macOS would compare
     * the owners by itself, and Linux allows everything.
     */
    void answerAccess(FileId id, int wanted) throws IOException {
        if (!policy.backend().isMac() && !policy.checksCallers()) {
            throw new ErrnoException(Errno.ENOSYS);
        }
        FileStatus file = files.status(id);
        if (!caller.isRoot() && (policy.enforcesModes() || !caller.isRootOrOwner())) {
            require(file, wanted);
        } else if ((wanted & EXECUTE) != 0
                && file.type() != FileType.DIRECTORY
                && (file.mode() & ANYONE_MAY_RUN) == 0) {
            throw new ErrnoException(Errno.EACCES);
        }
    }

    void check(FileId id, int wanted) throws IOException {
        if (apply()) {
            require(files.status(id), wanted);
        }
    }

    /** The kernel opens a pipe and connects to a socket without asking us, so only those who may do that can find one. */
    void checkLookUp(FileId directory, FileName name) throws IOException {
        if (apply()) {
            require(files.status(directory), EXECUTE);
            Optional<FileStatus> found = find(directory, name);
            if (found.isPresent() && found.get().type() == FileType.PIPE) {
                require(found.get(), READ | WRITE);
            } else if (found.isPresent() && found.get().type() == FileType.SOCKET) {
                require(found.get(), WRITE);
            }
        }
    }

    void checkAdd(FileId directory) throws IOException {
        check(directory, WRITE | EXECUTE);
    }

    /** As with the setting protected_hardlinks. */
    void checkLink(FileId id, FileId directory) throws IOException {
        if (apply()) {
            FileStatus file = files.status(id);
            if (!owns(file)
                    && (file.type() != FileType.REGULAR
                            || (file.mode() & SET_ID) != 0
                            || !grants(file, READ | WRITE))) {
                throw new ErrnoException(Errno.EPERM);
            }
            checkAdd(directory);
        }
    }

    /**
     * For a name that is to be removed, moved or replaced, if there is one.
     *
     * @param changesParent whether its file moves to another directory, which changes the entry ".." of a directory
     */
    void checkRemove(FileId directory, FileName name, boolean changesParent) throws IOException {
        if (apply()) {
            FileStatus parent = files.status(directory);
            require(parent, WRITE | EXECUTE);
            Optional<FileStatus> found = find(directory, name);
            if (found.isPresent() && (parent.mode() & STICKY) != 0 && !owns(parent)) {
                requireOwner(found.get());
            }
            if (found.isPresent() && changesParent && found.get().type() == FileType.DIRECTORY) {
                require(found.get(), WRITE);
            }
        }
    }

    void checkTouch(FileId id) throws IOException {
        if (apply() && !owns(files.status(id))) {
            check(id, WRITE);
        }
    }

    /**
     * For chmod(2), chown(2), truncate(2) and utimensat(2).
     *
     * @param onOpenFile whether it is ftruncate(2), for which the file was opened to be written
     */
    void checkChange(FileId id, StatusChange change, boolean onOpenFile) throws IOException {
        if (!apply()) {
            return;
        }
        FileStatus file = files.status(id);
        if (change.size().isPresent() && !onOpenFile) {
            require(file, WRITE);
        }
        if (change.user().filter(user -> user != file.user()).isPresent()
                || change.group()
                        .filter(group -> group != file.group() && !caller.isIn(group))
                        .isPresent()) {
            throw new ErrnoException(Errno.EPERM);
        }
        if (takesOwner(file, change)) {
            requireOwner(file);
        }
    }

    /** A truncation sets the time by itself. Before Linux 5.11, a write clears the set-ID bits with a change of mode. */
    private boolean takesOwner(FileStatus file, StatusChange change) throws IOException {
        boolean setsTime = change.accessed().isPresent()
                || (change.modified().isPresent() && change.size().isEmpty());
        boolean setsMode = change.permissions().isPresent()
                && !(onlyClearsSetId(file, change.permissions().get()) && grants(file, WRITE));
        return setsTime
                || setsMode
                || change.user().isPresent()
                || change.group().isPresent();
    }

    /** Whether a new mode or ACL loses the set-group-ID bit, because the caller is not in the file's group. */
    boolean clearsSetGroupId(FileId id) throws IOException {
        return apply() && !caller.isIn(files.status(id).group());
    }

    /** The kernel itself keeps the namespaces "trusted" and "security" for root. */
    void checkReadAttribute(FileId id, String name) throws IOException {
        if (name.startsWith("user.")) {
            check(id, READ);
        }
    }

    void checkChangeAttribute(FileId id, String name) throws IOException {
        if (apply()) {
            FileStatus file = files.status(id);
            boolean isAcl = name.startsWith("system.");
            if (isAcl || (file.type() == FileType.DIRECTORY && (file.mode() & STICKY) != 0)) {
                requireOwner(file);
            }
            if (!isAcl) {
                require(file, WRITE);
            }
        }
    }

    private boolean apply() {
        return policy.checksCallers() && !policy.enforcesModes() && !caller.isRootOrOwner();
    }

    private static boolean onlyClearsSetId(FileStatus file, int mode) {
        int changed = (file.mode() ^ mode) & FileStatus.PERMISSION_BITS;
        return changed != 0 && (changed & ~(file.mode() & SET_ID)) == 0;
    }

    private Optional<FileStatus> find(FileId directory, FileName name) throws IOException {
        Optional<FileStatus> found = files.lookUp(directory, name);
        if (found.isPresent()) {
            files.forget(found.get().id(), 1);
        }
        return found;
    }

    private boolean owns(FileStatus file) {
        return file.user() == caller.user();
    }

    private boolean grants(FileStatus file, int wanted) throws IOException {
        return new AccessRights(files, file).grants(caller, wanted);
    }

    private void requireOwner(FileStatus file) throws ErrnoException {
        if (!owns(file)) {
            throw new ErrnoException(Errno.EPERM);
        }
    }

    private void require(FileStatus file, int wanted) throws IOException {
        if (!grants(file, wanted)) {
            throw new ErrnoException(Errno.EACCES);
        }
    }
}
