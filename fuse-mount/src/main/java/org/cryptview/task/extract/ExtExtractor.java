package org.cryptview.task.extract;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.cryptview.error.DamagedException;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileOperations;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.posix.Posix;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.os.posix.RawPaths;
import org.cryptview.user.User;

/** Copies files out of ext2, ext3 or ext4, with their modes, times, links and holes. */
final class ExtExtractor {
    private static final int NINE_BITS = 0x1ff;

    private final CallingUser caller = CallingUser.current();
    private final FileOperations source;
    private final TargetFiles files;
    private final DamageReport damage;
    private final User user;
    private final Map<Integer, Path> firstNames = new HashMap<>();
    private final Set<Integer> entered = new HashSet<>(Set.of(FileOperations.TOP_DIRECTORY));
    private final ByteBuffer chunk = ByteBuffer.allocateDirect(1 << 20);

    ExtExtractor(FileOperations source, TargetFiles files, DamageReport damage, User user) throws IOException {
        this.source = source;
        this.files = files;
        this.damage = damage;
        this.user = user;
    }

    void extract(List<String> paths, Path folder) throws IOException {
        List<List<String>> found = new ArrayList<>();
        for (String path : paths.isEmpty() ? List.of("/") : paths) {
            found.add(existingSteps(path));
        }
        copyChildren(FileOperations.TOP_DIRECTORY, new PathSelection(found), files.top(folder));
    }

    /** Refuses a path that is not there, before anything is written. Links are not followed. */
    private List<String> existingSteps(String path) throws IOException {
        List<String> steps = PathSelection.stepsOf(TargetPath.bytesOf(path));
        int inode = FileOperations.TOP_DIRECTORY;
        try {
            for (String step : steps) {
                inode = source.lookUp(inode, step)
                        .filter(any -> !step.equals(".."))
                        .orElseThrow(() -> PathSelection.missing(path))
                        .inode();
            }
        } catch (RefusedException noFolder) {
            throw PathSelection.missing(path);
        }
        return steps;
    }

    private void copyChildren(int folder, PathSelection selection, TargetPath target) throws IOException {
        damage.attempt(target, () -> {
            List<DirectoryEntry> entries = source.list(folder, 0);
            for (;
                    !entries.isEmpty();
                    entries =
                            source.list(folder, entries.get(entries.size() - 1).position())) {
                for (DirectoryEntry entry : entries) {
                    Optional<PathSelection> wanted = selection.below(entry.name());
                    if (wanted.isPresent() && !entry.isDotOrDotDot()) {
                        damage.attempt(
                                target, () -> attemptCopy(folder, entry, wanted.get(), target.child(entry.name())));
                    }
                }
            }
        });
    }

    private void attemptCopy(int folder, DirectoryEntry entry, PathSelection selection, TargetPath target)
            throws IOException {
        damage.attempt(target, () -> {
            FileStatus status = source.hold(entry.inode());
            if ((status.flags() & ExtInode.ENCRYPTED) != 0) {
                damage.add(target, "the file system itself encrypts it (fscrypt), which only Linux reads");
            } else if (status.type().isDevice() || status.type() == FileType.SOCKET) {
                user.warn("left out " + target + ": it is a device or a socket");
            } else if (folder != FileOperations.TOP_DIRECTORY
                    || !entry.name().equals("lost+found")
                    || !isEmptyFolder(status)) {
                copy(status, selection, target);
            }
        });
    }

    /** mkfs makes one, which is not the user's. */
    private boolean isEmptyFolder(FileStatus status) throws IOException {
        if (status.type() != FileType.DIRECTORY) {
            return false;
        }
        List<DirectoryEntry> first = source.list(status.inode(), 0);
        return first.size() == 2
                && source.list(status.inode(), first.get(1).position()).isEmpty();
    }

    private void copy(FileStatus status, PathSelection selection, TargetPath target) throws IOException {
        boolean isFolder = status.type() == FileType.DIRECTORY;
        if (isFolder && !entered.add(status.inode())) {
            throw new DamagedException("the file system is damaged: the folder " + target + " has a second name");
        }
        if (!isFolder || !Files.isDirectory(target.path(), NOFOLLOW_LINKS)) {
            files.makeWay(target);
            make(status, target);
        }
        if (isFolder) {
            copyChildren(status.inode(), selection, target);
        }
        keepStatus(status, target.path());
    }

    private void make(FileStatus status, TargetPath target) throws IOException {
        Path path = target.path();
        Path first = status.type() == FileType.REGULAR && status.links() > 1
                ? firstNames.putIfAbsent(status.inode(), path)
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
                                        (source.readLink(status.inode()) + "\0").getBytes(ISO_8859_1),
                                        target.terminated()),
                        target);
            default -> check(Posix.libc().mkfifo(target.terminated(), 0), target);
        }
    }

    private void read(FileStatus file, TargetFiles.Sink sink) throws IOException {
        for (long at = source.nextData(file.inode(), 0); at < file.size(); at = source.nextData(file.inode(), at)) {
            for (long hole = source.nextHole(file.inode(), at); at < hole; at += chunk.limit()) {
                source.read(file.inode(), at, chunk.clear().limit((int) Math.min(chunk.capacity(), hole - at)));
                sink.take(at, chunk.flip());
            }
        }
    }

    /** Root keeps the owners. Anyone else gets the files, also under sudo, and so a file loses its set-ID bits. */
    private void keepStatus(FileStatus status, Path path) throws IOException {
        if (caller.user() == 0) {
            Files.setAttribute(path, "unix:uid", status.user(), NOFOLLOW_LINKS);
            Files.setAttribute(path, "unix:gid", status.group(), NOFOLLOW_LINKS);
        }
        caller.takeOver(path);
        RawPaths.setTimes(path, status.accessed(), status.modified());
        if (status.type() != FileType.SYMLINK) {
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
