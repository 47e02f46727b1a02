package org.cryptview.source.output;

import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNullElse;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.cryptview.error.BusyException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.FileKind;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.os.process.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.User;
import org.jspecify.annotations.Nullable;

/**
 * A file or a pipe. A file that replaces another appears under its name only when it is whole and on disk: until then
 * it is NAME.NUMBER.partial, and whatever had the name is untouched.
 */
final class FileDestination implements Destination, Closeable {
    static final Path STANDARD_OUTPUT = Path.of("/dev/stdout");

    private final Path path;
    private final boolean replacing;
    private final boolean existed;
    private final User user;
    private final Resources resources = new Resources();
    private @Nullable FileChannel channel;
    private volatile @Nullable Path partial;

    FileDestination(Path path, FileKind kind, boolean replacing, User user) throws IOException {
        this.path = path;
        this.replacing = replacing && (kind == FileKind.MISSING || kind == FileKind.REGULAR);
        this.existed = kind != FileKind.MISSING;
        this.user = user;
        if (kind == FileKind.FOLDER) {
            throw new UnsupportedException("cannot write to " + path + ": it is a folder");
        }
        if (this.replacing && !Files.isWritable(target().resolveSibling("."))) {
            throw new UnsupportedException("cannot create " + path + ": its folder is missing or not writable");
        }
    }

    static Destination standardOutput(User user) throws IOException {
        FileDestination destination = new FileDestination(STANDARD_OUTPUT, FileKind.PIPE_OR_SOCKET, false, user);
        destination.channel = StandardStreams.output().getChannel();
        return destination;
    }

    @Override
    public boolean isInPlace() {
        return !replacing;
    }

    @Override
    public void write(ByteBuffer bytes) throws IOException {
        FileChannel output = channel();
        try {
            while (bytes.hasRemaining()) {
                output.write(bytes);
            }
        } catch (IOException e) {
            throw new IOException("cannot write to " + path + ": " + Failure.reason(e), e);
        }
    }

    @Override
    public void seek(long position) throws IOException {
        channel().position(position);
    }

    @Override
    public void resize(long length) throws IOException {
        if (channel().truncate(length).size() < length) {
            seek(length - 1);
            write(ByteBuffer.allocate(1));
        }
    }

    @Override
    public void preallocate(long length) throws IOException {
        channel();
        Platform.current().disks().preallocate(requireNonNullElse(partial, path), length);
        resize(length);
    }

    @Override
    public Storage storage() throws IOException {
        channel();
        return ContainerFiles.open(requireNonNullElse(partial, path), true, resources);
    }

    @Override
    public void commit() throws IOException {
        FileChannel output = channel();
        if (replacing || Files.isRegularFile(path)) {
            output.force(true);
        }
        Path finished = partial;
        if (finished != null) {
            Path target = target();
            if (!existed && Files.exists(target)) {
                throw new BusyException(path + " was created by something else in the meantime");
            }
            PrivateFiles.publish(finished, target, StandardCopyOption.ATOMIC_MOVE);
            partial = null;
        }
    }

    @Override
    public void close() throws IOException {
        try (resources) {
            discard();
        }
    }

    private FileChannel channel() throws IOException {
        if (channel == null) {
            if (replacing) {
                Runtime.getRuntime().addShutdownHook(new Thread(this::discard));
                partial = createPartial();
            }
            channel = resources.add(FileChannel.open(requireNonNullElse(partial, path), WRITE));
        }
        return channel;
    }

    private Path createPartial() throws IOException {
        String stem = PrivateFiles.stemOf(target());
        try {
            return Files.createTempFile(target().resolveSibling("."), stem + ".", ".partial", PrivateFiles.FILE);
        } catch (FileSystemException e) {
            throw new Failure(
                    "cannot create a file in the folder of " + path + ": " + Failure.reason(e),
                    existed ? "an output is a new file; to write into this one, copy with 'dd conv=notrunc'" : null);
        }
    }

    /** A symbolic link stays, and what it leads to is replaced. */
    private Path target() throws IOException {
        return existed ? path.toRealPath() : path.toAbsolutePath();
    }

    private void discard() {
        Path unfinished = partial;
        if (unfinished != null && !unfinished.toFile().delete() && Files.exists(unfinished)) {
            user.warn("cannot delete the unfinished " + unfinished);
        }
    }
}
