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
import java.util.OptionalLong;
import java.util.function.LongConsumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.WritableType;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.Expectation;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.fstools.FolderPlan;
import org.cryptview.fstools.Mkfs;
import org.cryptview.os.posix.RawPaths;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;
import org.cryptview.user.ProgressMeter;
import org.cryptview.user.User;

/** Copies a folder into any new file system that we write, with its owners, modes, times, links, holes and extended attributes, as far as that has them. */
final class InwardCopier {
    private static final String LOST_AND_FOUND = "lost+found";
    private static final String STATUS = "unix:mode,uid,gid,nlink,rdev,fileKey,lastAccessTime,lastModifiedTime";

    private final Mkfs mkfs;
    private final Vfs files;
    private final LongConsumer progress;
    private final Map<Object, FileId> linkedFiles = new HashMap<>();
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(1 << 20);

    private InwardCopier(Mkfs mkfs, Vfs files, LongConsumer progress) {
        this.mkfs = mkfs;
        this.files = files;
        this.progress = progress;
    }

    /** Refuses a folder whose data alone would not fit into an empty file system. */
    static void checkRoom(Mkfs mkfs, Storage empty, InputFolder folder, Optional<FolderPlan> plan) throws IOException {
        try (Vfs files = new Vfs(typeOf(mkfs).openToRead(empty, OpenOptions.AS_ROOT, warning -> {}))) {
            if (plan.isPresent()) {
                plan.get().checkFits(files.usage().availableBlocks(), files.blockSize());
            } else if (folder.exceeds(files.usage().availableBlocks() * files.blockSize())) {
                throw noRoom("cannot copy " + folder.folder());
            }
        }
    }

    /** The top folder keeps the owner and the mode that it has. */
    static void fill(Mkfs mkfs, Storage volume, InputFolder folder, User user) throws IOException {
        Vfs files = new Vfs(typeOf(mkfs).openToWrite(volume, OpenOptions.AS_ROOT, user::warn));
        try (ProgressMeter progress = user.meter("Copying", OptionalLong.of(folder.dataBytes()));
                files) {
            InwardCopier copier = new InwardCopier(mkfs, files, progress::add);
            for (InputFolder.Node child : folder.top().children()) {
                if (child.path().endsWith(LOST_AND_FOUND)
                        && files.lookUp(files.root(), FileName.of(LOST_AND_FOUND))
                                .isPresent()) {
                    files.removeDirectory(files.root(), FileName.of(LOST_AND_FOUND));
                }
                copier.copy(child, files.root());
            }
        } catch (IOException e) {
            // After a commit has failed in the background, all that an operation says is "read-only".
            throw files.failure().isPresent() ? Failure.of(files.failure().get()) : e;
        }
        if (files.failure().isPresent()) {
            throw Failure.of(files.failure().get());
        }
    }

    private static WritableType typeOf(Mkfs mkfs) {
        return (WritableType) mkfs.type();
    }

    private static UnsupportedException noRoom(String task) {
        return new UnsupportedException(
                task + ": there is not enough room in the file system", "give a larger --size, or a larger disk");
    }

    private void copy(InputFolder.Node node, FileId directory) throws IOException {
        try {
            String path = RawPaths.bytesOf(node.path());
            FileName name = new FileName(path.substring(path.lastIndexOf('/') + 1));
            Map<String, Object> status = Files.readAttributes(node.path(), STATUS, NOFOLLOW_LINKS);
            Object key = requireNonNull(status.get("fileKey"));
            FileId earlier = linkedFiles.get(key);
            FileStatus made =
                    earlier != null ? files.link(earlier, directory, name) : make(node, status, directory, name);
            if (made.type() != FileType.DIRECTORY
                    && number(status, "nlink") > 1
                    && files.has(Capabilities.HardLinks.class)) {
                // Its reference is kept, for its other names.
                linkedFiles.put(key, made.id());
            } else {
                files.forget(made.id(), 1);
            }
        } catch (RefusedException refusal) {
            String task = "cannot copy " + node.path();
            throw refusal.reason() == Refusal.ENOSPC
                    ? noRoom(task)
                    : new UnsupportedException(task + ": " + refusal.getMessage());
        }
    }

    /** A folder gets its attributes last, or its children would inherit its default ACL. */
    private FileStatus make(InputFolder.Node node, Map<String, Object> status, FileId directory, FileName name)
            throws IOException {
        int mode = number(status, "mode");
        Optional<FilePath> target = FileType.ofMode(mode) == FileType.SYMLINK
                ? Optional.of(new FilePath(RawPaths.readLink(node.path())))
                : Optional.empty();
        NewFile file =
                new NewFile(mode, 0, number(status, "uid"), number(status, "gid"), number(status, "rdev"), target);
        FileStatus made = files.create(directory, name, file);
        if (made.type() == FileType.REGULAR) {
            copyContent(node.path(), made.id());
        }
        for (InputFolder.Node child : node.children()) {
            copy(child, made.id());
        }
        if (!mkfs.type().hasOwners()) {
            return files.change(
                    made.id(), StatusChange.ofTimes(time(status, "lastAccessTime"), time(status, "lastModifiedTime")));
        }
        for (Map.Entry<String, byte[]> attribute :
                RawPaths.attributes(node.path()).entrySet()) {
            copyAttribute(node.path(), made.id(), attribute.getKey(), attribute.getValue());
        }
        return files.change(
                made.id(),
                new StatusChange(
                        Optional.of(mode),
                        Optional.empty(),
                        Optional.of(file.group()),
                        Optional.empty(),
                        Optional.of(time(status, "lastAccessTime")),
                        Optional.of(time(status, "lastModifiedTime"))));
    }

    private void copyContent(Path path, FileId id) throws IOException {
        try (InputFile input = new InputFile(path)) {
            input.read(buffer, (position, bytes) -> files.write(id, position, bytes), progress);
            if (files.status(id).size() < input.size()) {
                files.change(id, StatusChange.ofSize(input.size()));
            }
        }
    }

    /** One in a namespace that only its own file system has means nothing here. */
    private void copyAttribute(Path path, FileId id, String name, byte[] value) throws IOException {
        try {
            files.setAttribute(id, name, value, Expectation.NONE);
        } catch (RefusedException refusal) {
            if (refusal.reason() != Refusal.EOPNOTSUPP) {
                throw new UnsupportedException(
                        "cannot copy the extended attribute " + name + " of " + path + ": " + refusal.getMessage(),
                        mkfs.limitOnAttributes().orElse(null));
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
