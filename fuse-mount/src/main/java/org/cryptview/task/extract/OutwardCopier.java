package org.cryptview.task.extract;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.cryptview.error.DamagedException;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.vfs.Listing;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.posix.Posix;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.os.posix.RawPaths;
import org.cryptview.source.output.ParallelPipeline;
import org.cryptview.task.sparse.DataSink;
import org.cryptview.user.User;

/** Copies files out of any file system, with their modes, times, links and holes. */
final class OutwardCopier {
    private static final int NINE_BITS = 0x1ff;
    private static final int WORTH_THREADS = 16 << 20;
    private static final FileName LOST_AND_FOUND = FileName.of("lost+found");

    private final CallingUser caller = CallingUser.current();
    private final Vfs source;
    private final boolean hasOwners;
    private final TargetFiles files;
    private final DamageReport damage;
    private final User user;
    private final Map<FileId, Path> firstNames = new HashMap<>();
    private final Set<FileId> entered = new HashSet<>();
    private final ByteBuffer chunk = ByteBuffer.allocateDirect(1 << 20);

    /** If the source keeps no owners and modes, all that is made is the caller's alone. */
    OutwardCopier(Vfs source, boolean hasOwners, TargetFiles files, DamageReport damage, User user) throws IOException {
        this.source = source;
        this.hasOwners = hasOwners;
        this.files = files;
        this.damage = damage;
        this.user = user;
        entered.add(source.root());
    }

    void copy(List<String> paths, Path folder) throws IOException {
        PathSelection selection = PathSelection.of(source, paths);
        copyChildren(source.root(), selection, files.top(folder));
    }

    private void copyChildren(FileId folder, PathSelection selection, TargetPath target) throws IOException {
        damage.attempt(target, () -> {
            for (Listing listing = source.list(folder, 0);
                    !listing.entries().isEmpty();
                    listing = source.listAfter(listing)) {
                copyListed(listing, folder.equals(source.root()), selection, target);
            }
        });
    }

    private void copyListed(Listing listing, boolean isTop, PathSelection selection, TargetPath folder)
            throws IOException {
        for (DirectoryEntry entry : listing.entries()) {
            Optional<PathSelection> wanted = selection.below(entry);
            if (wanted.isPresent() && !entry.name().isDotOrDotDot()) {
                damage.attempt(folder, () -> {
                    TargetPath target = folder.child(entry.name());
                    damage.attempt(target, () -> {
                        FileStatus status = source.lookUp(listing, entry)
                                .orElseThrow(() -> new CorruptionException("a name that is listed cannot be found"));
                        if (!isTop || !entry.name().equals(LOST_AND_FOUND) || !isEmptyLostAndFound(status)) {
                            copyIfPossible(status, wanted.get(), target);
                        }
                        source.forget(status.id(), 1);
                    });
                });
            }
        }
    }

    /** mkfs makes one, which is not the user's. That is so only where files have owners. */
    private boolean isEmptyLostAndFound(FileStatus status) throws IOException {
        if (!hasOwners || status.type() != FileType.DIRECTORY || isEncrypted(status)) {
            return false;
        }
        Listing first = source.list(status.id(), 0);
        return first.entries().size() == 2 && source.listAfter(first).entries().isEmpty();
    }

    private static boolean isEncrypted(FileStatus status) {
        return (status.flags() & FileStatus.ENCRYPTED) != 0;
    }

    private void copyIfPossible(FileStatus status, PathSelection selection, TargetPath target) throws IOException {
        if (isEncrypted(status)) {
            damage.add(target, "the file system itself encrypts it (fscrypt), which only Linux reads");
        } else if (target.hasTooLongAName()) {
            damage.add(target, "its name is too long for this folder's file system; 'cryptview open' shows it");
        } else if (status.type().isDevice() || status.type() == FileType.SOCKET) {
            user.warn("left out " + target + ": it is a device or a socket");
        } else {
            copy(status, selection, target);
        }
    }

    private void copy(FileStatus status, PathSelection selection, TargetPath target) throws IOException {
        boolean isFolder = status.type() == FileType.DIRECTORY;
        if (isFolder && !entered.add(status.id())) {
            throw new DamagedException("the file system is damaged: the folder " + target + " has a second name");
        }
        if (!isFolder || !Files.isDirectory(target.path(), NOFOLLOW_LINKS)) {
            files.makeWay(target);
            make(status, target);
        }
        if (isFolder) {
            copyChildren(status.id(), selection, target);
        }
        keepStatus(status, target.path());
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
        for (long at = source.nextData(file.id(), 0); at < file.size(); at = source.nextData(file.id(), at)) {
            long hole = source.nextHole(file.id(), at);
            if (hole - at >= WORTH_THREADS) {
                readOnAllCores(file.id(), at, hole, sink);
                at = hole;
            }
            for (; at < hole; at += chunk.limit()) {
                source.read(file.id(), at, chunk.clear().limit((int) Math.min(chunk.capacity(), hole - at)));
                sink.take(at, chunk.flip());
            }
        }
    }

    private void readOnAllCores(FileId file, long start, long end, DataSink sink) throws IOException {
        new ParallelPipeline(
                        1,
                        (done, bytes) -> bytes.limit((int) Math.min(bytes.limit(), end - start - done)),
                        (done, bytes) -> source.read(file, start + done, bytes),
                        (done, bytes) -> sink.take(start + done, bytes))
                .run();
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
