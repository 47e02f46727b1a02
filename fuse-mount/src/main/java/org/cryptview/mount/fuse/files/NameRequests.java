package org.cryptview.mount.fuse.files;

import java.io.IOException;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.Rename;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.mount.fuse.kernel.FuseRequest;
import org.cryptview.mount.fuse.kernel.LeaderFollowersPool;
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
    private static final int LINK_OLDNODEID = 0;
    private static final int LINK_NAME = 8;
    private static final int RENAME_NEW_DIRECTORY = 0;
    private static final int RENAME_NAMES = 8;
    private static final int RENAME2_FLAGS = 8;
    private static final int RENAME2_NAMES = 16;

    private static final int RENAME_NOREPLACE = 1;
    private static final int RENAME_EXCHANGE = 2;
    private static final int RENAME_WHITEOUT = 4;

    private final Vfs files;
    private final NodeIds nodes;
    private final Spellings spellings;
    private final boolean isMac;
    private final FuseRequest request;
    private final FilesReply reply;
    private final Caller caller;
    private final Permissions permissions;

    /** The other spellings of the files that the current request has taken a name from. */
    private final Set<Spellings.CachedName> stale = new HashSet<>();

    NameRequests(
            FileSystemSession session, FuseRequest request, FilesReply reply, Caller caller, Permissions permissions) {
        this.files = session.files;
        this.nodes = session.nodes;
        this.spellings = session.spellings;
        this.isMac = session.policy.backend().isMac();
        this.request = request;
        this.reply = reply;
        this.caller = caller;
        this.permissions = permissions;
    }

    /** macOS knows a missing name only as an error. */
    void lookUp(FileId directory) throws IOException {
        FileName name = new FileName(request.firstName());
        permissions.checkLookUp(directory, name);
        Optional<FileStatus> found = files.lookUp(directory, name);
        if (found.isEmpty() && isMac) {
            throw new ErrnoException(Errno.ENOENT);
        }
        if (found.isPresent()) {
            spellings.add(directory, name, found.get());
        }
        found.ifPresentOrElse(reply::entry, reply::noEntry);
    }

    void makeNode(FileId directory) throws IOException {
        NewFile file = newFile(
                request.intAt(MKNOD_MODE), request.intAt(MKNOD_UMASK), request.intAt(MKNOD_DEVICE), Optional.empty());
        create(directory, nameAt(MKNOD_NAME), file);
    }

    void makeDirectory(FileId directory) throws IOException {
        int mode = request.intAt(MKDIR_MODE) | FileType.DIRECTORY.modeBits();
        create(directory, nameAt(MKDIR_NAME), newFile(mode, request.intAt(MKDIR_UMASK), 0, Optional.empty()));
    }

    void makeSymlink(FileId directory) throws IOException {
        FileName name = new FileName(request.firstName());
        int mode = FileType.SYMLINK.modeBits() | 0b111_111_111;
        create(directory, name, newFile(mode, 0, 0, Optional.of(new FilePath(request.nameAt(name.length() + 1)))));
    }

    void createAndOpen(FileId directory, boolean named) throws IOException {
        permissions.checkAdd(directory);
        NewFile file = newFile(
                request.intAt(CREATE_MODE) | FileType.REGULAR.modeBits(),
                request.intAt(CREATE_UMASK),
                0,
                Optional.empty());
        reply.entry(named ? files.create(directory, nameAt(CREATE_NAME), file) : files.createUnnamed(directory, file));
        reply.openedFile();
    }

    void link(FileId directory) throws IOException {
        FileId id = nodes.fileOf(request.longAt(LINK_OLDNODEID));
        permissions.checkLink(id, directory);
        reply.entry(files.link(id, directory, nameAt(LINK_NAME)));
    }

    void unlink(FileId directory) throws IOException {
        FileName name = nameToRemove(directory);
        Set<Spellings.CachedName> others = spellings.othersOf(directory, name);
        files.unlink(directory, name);
        stale.addAll(others);
    }

    /** To be called after each reply. */
    void invalidateStaleSpellings() {
        if (!stale.isEmpty()) {
            LeaderFollowersPool.beforeBlocking();
            stale.forEach(cached -> reply.invalidateName(cached.directory(), cached.name()));
            stale.clear();
        }
    }

    void removeDirectory(FileId directory) throws IOException {
        files.removeDirectory(directory, nameToRemove(directory));
    }

    /** macFUSE 4 can have flags before the names, where Linux has a name, which is never empty. */
    void rename(FileId directory) throws IOException {
        rename(directory, 0, isMac && request.intAt(RENAME2_FLAGS) == 0 ? RENAME2_NAMES : RENAME_NAMES);
    }

    void renameWithFlags(FileId directory) throws IOException {
        rename(directory, request.intAt(RENAME2_FLAGS), RENAME2_NAMES);
    }

    private void rename(FileId directory, int flags, int namesAt) throws IOException {
        Rename.Mode mode = switch (flags & ~RENAME_WHITEOUT) {
            case 0 -> Rename.Mode.REPLACE;
            case RENAME_NOREPLACE -> Rename.Mode.REFUSE;
            case RENAME_EXCHANGE -> Rename.Mode.EXCHANGE;
            default -> throw new ErrnoException(Errno.EINVAL);
        };
        FileId newDirectory = nodes.fileOf(request.longAt(RENAME_NEW_DIRECTORY));
        FileName name = nameAt(namesAt);
        FileName newName = nameAt(namesAt + name.length() + 1);
        boolean moves = !newDirectory.equals(directory);
        permissions.checkRemove(directory, name, moves);
        permissions.checkRemove(newDirectory, newName, moves && mode == Rename.Mode.EXCHANGE);
        Rename rename = new Rename(directory, name, newDirectory, newName, mode);
        Set<Spellings.CachedName> others = new HashSet<>(spellings.othersOf(directory, name));
        others.addAll(spellings.othersOf(newDirectory, newName));
        others.remove(new Spellings.CachedName(newDirectory, newName));
        if ((flags & RENAME_WHITEOUT) != 0) {
            files.renameLeavingWhiteout(rename, caller.user(), caller.group());
        } else {
            files.rename(rename);
        }
        stale.addAll(others);
        spellings.addRenamed(newDirectory, newName);
    }

    private FileName nameToRemove(FileId directory) throws IOException {
        FileName name = new FileName(request.firstName());
        permissions.checkRemove(directory, name, /* changesParent= */ false);
        return name;
    }

    private FileName nameAt(int offset) {
        return new FileName(request.nameAt(offset));
    }

    private void create(FileId directory, FileName name, NewFile file) throws IOException {
        permissions.checkAdd(directory);
        reply.entry(files.create(directory, name, file));
    }

    private NewFile newFile(int mode, int umask, int device, Optional<FilePath> linkTarget) {
        return new NewFile(mode, umask, caller.user(), caller.group(), device, linkTarget);
    }
}
