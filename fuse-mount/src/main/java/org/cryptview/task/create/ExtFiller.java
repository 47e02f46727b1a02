package org.cryptview.task.create;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.ext4.ExtFileSystem;
import org.cryptview.fs.tree.FileOperations;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.os.posix.RawPaths;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;

/** Copies a folder into a new ext2, ext3 or ext4, with its owners, modes, times, links, holes and extended attributes. */
final class ExtFiller {
    private static final String LOST_AND_FOUND = "lost+found";
    private static final String STATUS = "unix:mode,uid,gid,nlink,rdev,fileKey,lastAccessTime,lastModifiedTime";

    private final FileOperations files;
    private final LongConsumer progress;
    private final Map<Object, Integer> inodesOfLinkedFiles = new HashMap<>();
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(1 << 20);

    private ExtFiller(FileOperations files, LongConsumer progress) {
        this.files = files;
        this.progress = progress;
    }

    /** The top folder keeps the owner and the mode that it has. */
    static void fill(Storage volume, InputFolder folder, LongConsumer progress) throws IOException {
        ExtFileSystem fileSystem = ExtFileSystem.open(volume, ExtFileSystem.Options.WRITING_AS_ROOT);
        try (fileSystem) {
            ExtFiller filler = new ExtFiller(fileSystem.files(), progress);
            for (InputFolder.Node child : folder.top().children()) {
                if (child.path().endsWith(LOST_AND_FOUND)) {
                    fileSystem.files().removeDirectory(FileOperations.TOP_DIRECTORY, LOST_AND_FOUND);
                }
                filler.copy(child, FileOperations.TOP_DIRECTORY);
            }
        } catch (IOException e) {
            // After a commit has failed in the background, all that an operation says is "read-only".
            throw fileSystem.failure().isPresent()
                    ? Failure.of(fileSystem.failure().get())
                    : e;
        }
        Optional<Throwable> failure = fileSystem.failure();
        if (failure.isPresent()) {
            throw Failure.of(failure.get());
        }
    }

    static UnsupportedException noRoom(String task) {
        return new UnsupportedException(
                task + ": there is not enough room in the file system", "give a larger --size, or a larger disk");
    }

    private void copy(InputFolder.Node node, int directory) throws IOException {
        try {
            String path = RawPaths.bytesOf(node.path());
            String name = path.substring(path.lastIndexOf('/') + 1);
            Map<String, Object> status = Files.readAttributes(node.path(), STATUS, NOFOLLOW_LINKS);
            Object key = requireNonNull(status.get("fileKey"));
            Integer earlier = inodesOfLinkedFiles.get(key);
            FileStatus made =
                    earlier != null ? files.link(earlier, directory, name) : make(node, status, directory, name);
            if (made.type() != FileType.DIRECTORY && number(status, "nlink") > 1) {
                inodesOfLinkedFiles.put(key, made.inode());
            }
            files.forget(made.inode(), 1);
        } catch (RefusedException refusal) {
            String task = "cannot copy " + node.path();
            throw refusal.reason() == Refusal.ENOSPC
                    ? noRoom(task)
                    : new UnsupportedException(task + ": " + refusal.getMessage());
        }
    }

    /** A folder gets its attributes last, or its children would inherit its default ACL. */
    private FileStatus make(InputFolder.Node node, Map<String, Object> status, int directory, String name)
            throws IOException {
        int mode = number(status, "mode");
        String target = FileType.ofMode(mode) == FileType.SYMLINK ? RawPaths.readLink(node.path()) : "";
        NewFile file =
                new NewFile(mode, 0, number(status, "uid"), number(status, "gid"), number(status, "rdev"), target);
        FileStatus made = files.create(directory, name, file);
        if (made.type() == FileType.REGULAR) {
            copyContent(node.path(), made.inode());
        }
        for (InputFolder.Node child : node.children()) {
            copy(child, made.inode());
        }
        for (Map.Entry<String, byte[]> attribute :
                RawPaths.attributes(node.path()).entrySet()) {
            copyAttribute(node.path(), made.inode(), attribute.getKey(), attribute.getValue());
        }
        return files.change(
                made.inode(),
                new StatusChange(
                        Optional.of(mode),
                        Optional.empty(),
                        Optional.of(file.group()),
                        Optional.empty(),
                        Optional.of(time(status, "lastAccessTime")),
                        Optional.of(time(status, "lastModifiedTime"))));
    }

    private void copyContent(Path path, int inode) throws IOException {
        try (InputFile input = new InputFile(path)) {
            input.read(buffer, (position, bytes) -> files.write(inode, position, bytes), progress);
            if (files.status(inode).size() < input.size()) {
                files.change(inode, StatusChange.ofSize(input.size()));
            }
        }
    }

    /** Those of other file systems, such as btrfs.compression, mean nothing here. */
    private void copyAttribute(Path path, int inode, String name, byte[] value) throws IOException {
        try {
            files.setAttribute(inode, name, value, FileOperations.Expectation.NONE);
        } catch (RefusedException refusal) {
            if (refusal.reason() != Refusal.EOPNOTSUPP) {
                throw new UnsupportedException(
                        "cannot copy the extended attribute " + name + " of " + path + ": " + refusal.getMessage(),
                        "ext4 has one block of 4096 bytes for all the attributes of a file");
            }
        }
    }

    private static int number(Map<String, Object> status, String name) {
        return ((Number) requireNonNull(status.get(name))).intValue();
    }

    private static Instant time(Map<String, Object> status, String name) {
        return ((FileTime) requireNonNull(status.get(name))).toInstant();
    }
}
