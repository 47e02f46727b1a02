package org.cryptview.mount.fuse.files;

import java.io.IOException;
import java.util.Optional;
import org.cryptview.fs.tree.FileOperations;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.mount.fuse.kernel.FuseReply;
import org.cryptview.mount.fuse.kernel.FuseRequest;
import org.cryptview.os.posix.Errno;

/** The requests that find, make, move and remove a name in a directory. */
final class NameRequests {
    /* The fields of struct fuse_mknod_in, fuse_mkdir_in and fuse_create_in, each followed by the name. */
    private static final int MKNOD_MODE = 0;
    private static final int MKNOD_DEVICE = 4;
    private static final int MKNOD_UMASK = 8;
    private static final int MKNOD_NAME = 16;
    private static final int MKDIR_MODE = 0;
    private static final int MKDIR_UMASK = 4;
    private static final int MKDIR_NAME = 8;
    private static final int CREATE_MODE = 4;
    private static final int CREATE_UMASK = 8;
    private static final int CREATE_NAME = 16;

    /* Those of struct fuse_link_in, fuse_rename_in and fuse_rename2_in. */
    private static final int LINK_INODE = 0;
    private static final int LINK_NAME = 8;
    private static final int RENAME_NEW_DIRECTORY = 0;
    private static final int RENAME_NAMES = 8;
    private static final int RENAME2_FLAGS = 8;
    private static final int RENAME2_NAMES = 16;

    private static final int RENAME_NOREPLACE = 1;
    private static final int RENAME_EXCHANGE = 2;
    private static final int RENAME_WHITEOUT = 4;

    private final FileOperations files;
    private final boolean isMac;
    private final FuseRequest request;
    private final FuseReply reply;
    private final Caller caller;
    private final Permissions permissions;

    NameRequests(
            FileSystemSession session, FuseRequest request, FuseReply reply, Caller caller, Permissions permissions) {
        this.files = session.files;
        this.isMac = session.policy.backend().isMac();
        this.request = request;
        this.reply = reply;
        this.caller = caller;
        this.permissions = permissions;
    }

    /** macOS knows a missing name only as an error. */
    void lookUp(int directory) throws IOException {
        String name = request.nameAt(0);
        permissions.checkLookUp(directory, name);
        Optional<FileStatus> found = files.lookUp(directory, name);
        if (found.isEmpty() && isMac) {
            throw new ErrnoException(Errno.ENOENT);
        }
        found.ifPresentOrElse(reply::entry, reply::noEntry);
    }

    void makeNode(int directory) throws IOException {
        NewFile file = newFile(request.intAt(MKNOD_MODE), request.intAt(MKNOD_UMASK), request.intAt(MKNOD_DEVICE), "");
        create(directory, request.nameAt(MKNOD_NAME), file);
    }

    void makeDirectory(int directory) throws IOException {
        int mode = request.intAt(MKDIR_MODE) | FileType.DIRECTORY.modeBits();
        create(directory, request.nameAt(MKDIR_NAME), newFile(mode, request.intAt(MKDIR_UMASK), 0, ""));
    }

    void makeSymlink(int directory) throws IOException {
        String name = request.nameAt(0);
        int mode = FileType.SYMLINK.modeBits() | 0b111_111_111;
        create(directory, name, newFile(mode, 0, 0, request.nameAt(name.length() + 1)));
    }

    void createAndOpen(int directory, boolean named) throws IOException {
        permissions.checkAdd(directory);
        NewFile file =
                newFile(request.intAt(CREATE_MODE) | FileType.REGULAR.modeBits(), request.intAt(CREATE_UMASK), 0, "");
        reply.entry(
                named
                        ? files.create(directory, request.nameAt(CREATE_NAME), file)
                        : files.createUnnamed(directory, file));
        reply.openedFile();
    }

    void link(int directory) throws IOException {
        int inode = request.inodeAt(LINK_INODE);
        permissions.checkLink(inode, directory);
        reply.entry(files.link(inode, directory, request.nameAt(LINK_NAME)));
    }

    void unlink(int directory) throws IOException {
        files.unlink(directory, nameToRemove(directory));
    }

    void removeDirectory(int directory) throws IOException {
        files.removeDirectory(directory, nameToRemove(directory));
    }

    /** macFUSE 4 can have flags before the names, where Linux has a name, which is never empty. */
    void rename(int directory) throws IOException {
        rename(directory, 0, isMac && request.intAt(RENAME2_FLAGS) == 0 ? RENAME2_NAMES : RENAME_NAMES);
    }

    void renameWithFlags(int directory) throws IOException {
        rename(directory, request.intAt(RENAME2_FLAGS), RENAME2_NAMES);
    }

    private void rename(int directory, int flags, int namesAt) throws IOException {
        FileOperations.RenameMode mode = switch (flags & ~RENAME_WHITEOUT) {
            case 0 -> FileOperations.RenameMode.REPLACE;
            case RENAME_NOREPLACE -> FileOperations.RenameMode.REFUSE;
            case RENAME_EXCHANGE -> FileOperations.RenameMode.EXCHANGE;
            default -> throw new ErrnoException(Errno.EINVAL);
        };
        int newDirectory = request.inodeAt(RENAME_NEW_DIRECTORY);
        String name = request.nameAt(namesAt);
        String newName = request.nameAt(namesAt + name.length() + 1);
        boolean moves = newDirectory != directory;
        permissions.checkRemove(directory, name, moves);
        permissions.checkRemove(newDirectory, newName, moves && mode == FileOperations.RenameMode.EXCHANGE);
        if ((flags & RENAME_WHITEOUT) != 0) {
            files.renameLeavingWhiteout(directory, name, newDirectory, newName, mode, caller.user(), caller.group());
        } else {
            files.rename(directory, name, newDirectory, newName, mode);
        }
    }

    private String nameToRemove(int directory) throws IOException {
        String name = request.nameAt(0);
        permissions.checkRemove(directory, name, /* changesParent= */ false);
        return name;
    }

    private void create(int directory, String name, NewFile file) throws IOException {
        permissions.checkAdd(directory);
        reply.entry(files.create(directory, name, file));
    }

    private NewFile newFile(int mode, int umask, int device, String linkTarget) {
        return new NewFile(mode, umask, caller.user(), caller.group(), device, linkTarget);
    }
}
