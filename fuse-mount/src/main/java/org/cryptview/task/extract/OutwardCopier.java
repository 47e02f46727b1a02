package org.cryptview.task.extract;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongConsumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.posix.Posix;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.os.posix.RawPaths;
import org.cryptview.task.files.FileReading;
import org.cryptview.task.files.InnerFiles;
import org.cryptview.task.files.TreeWalk;
import org.cryptview.task.sparse.DataSink;
import org.cryptview.user.User;

/**
 * Copies files into a folder, with their modes, times, links and holes. Nothing in the image leads a write out of that: every name
 * is one step, every file is made anew, and only real folders are entered. A folder is private until it is full.
 */
final class OutwardCopier implements TreeWalk.Visitor {
    private static final int NINE_BITS = 0x1ff;

    private final CallingUser caller = CallingUser.current();
    private final Vfs source;
    private final boolean hasOwners;
    private final FileReading reading;
    private final TargetFiles files;
    private final TargetPath top;
    private final LongConsumer progress;
    private final User user;
    private final Map<FileId, Path> firstNames = new HashMap<>();

    /** The folders that have been entered, the innermost first. */
    private final Deque<TargetPath> folders = new ArrayDeque<>();

    /** If the source keeps no owners and modes, all that is made is the caller's alone. */
    OutwardCopier(InnerFiles source, TargetFiles files, TargetPath top, LongConsumer progress, User user)
            throws IOException {
        this.source = source.files();
        this.hasOwners = source.hasOwners();
        this.reading = new FileReading(source.files());
        this.files = files;
        this.top = top;
        this.progress = progress;
        this.user = user;
        folders.push(top);
    }

    @Override
    public boolean enter(TreeWalk.Visit file) throws IOException {
        FileStatus status = file.status();
        TargetPath target = folders.element().child(file.name());
        if (target.hasTooLongAName()) {
            throw new UnsupportedException(
                    "its name is too long for this folder's file system; 'cryptview open' shows it");
        }
        if (status.type().isDevice() || status.type() == FileType.SOCKET) {
            user.warn("left out " + target + ": it is a device or a socket");
            return false;
        }
        boolean isFolder = status.type() == FileType.DIRECTORY;
        if (!isFolder || !Files.isDirectory(target.path(), NOFOLLOW_LINKS)) {
            files.makeWay(target);
            make(status, target);
        }
        if (isFolder) {
            folders.push(target);
        } else {
            keepStatus(status, target.path());
        }
        return true;
    }

    @Override
    public void leave(TreeWalk.Visit folder) throws IOException {
        keepStatus(folder.status(), folders.pop().path());
    }

    @Override
    public Object nameOf(FilePath path) {
        return path.latin1().isEmpty() ? top : top + "/" + path;
    }

    private void make(FileStatus status, TargetPath target) throws IOException {
        Path path = target.path();
        Path first = status.type() == FileType.REGULAR && status.links() > 1
                ? firstNames.putIfAbsent(status.id(), path)
                : null;
        // A damaged folder can have a name twice, so the first may be something else by now.
        if (first != null && Files.isRegularFile(first, NOFOLLOW_LINKS)) {
            Files.createLink(path, first);
            return;
        }
        switch (status.type()) {
            case DIRECTORY -> Files.createDirectory(path, PrivateFiles.FOLDER);
            case REGULAR -> TargetFiles.write(path, status.size(), sink -> read(status, sink));
            case SYMLINK ->
                check(
                        Posix.libc()
                                .symlink(
                                        (source.readLink(status.id()).latin1() + "\0").getBytes(ISO_8859_1),
                                        target.terminated()),
                        target);
            default -> check(Posix.libc().mkfifo(target.terminated(), 0), target);
        }
    }

    private void read(FileStatus file, DataSink sink) throws IOException {
        reading.readData(file, (position, bytes) -> {
            progress.accept(bytes.remaining());
            sink.take(position, bytes);
        });
    }

    /** Root keeps the owners. Anyone else gets the files, also under sudo, and so a file loses its set-ID bits. */
    private void keepStatus(FileStatus status, Path path) throws IOException {
        if (hasOwners && caller.user() == 0) {
            Files.setAttribute(path, "unix:uid", status.user(), NOFOLLOW_LINKS);
            Files.setAttribute(path, "unix:gid", status.group(), NOFOLLOW_LINKS);
        }
        caller.takeOver(path);
        RawPaths.setTimes(path, status.accessed(), status.modified());
        if (hasOwners && status.type() != FileType.SYMLINK) {
            Files.setAttribute(
                    path,
                    "unix:mode",
                    status.type() == FileType.DIRECTORY ? status.permissions() : status.mode() & NINE_BITS);
        }
    }

    private static void check(int result, TargetPath target) throws IOException {
        if (result != 0) {
            int errno = Posix.errno();
            throw new IOException(
                    "cannot create " + target + ": " + Posix.libc().strerror(errno));
        }
    }
}
