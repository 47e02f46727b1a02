package org.cryptview.output;

import org.cryptview.files.ContainerFiles;

import static java.nio.file.StandardOpenOption.READ;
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
import java.util.List;
import java.util.OptionalLong;
import org.cryptview.error.BusyException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.platform.Platform;
import org.cryptview.report.ExitCode;
import org.cryptview.report.Failure;
import org.cryptview.storage.Storage;
import org.cryptview.storage.StorageFullException;
import org.cryptview.system.Extent;
import org.cryptview.system.FileKind;
import org.cryptview.system.PrivateFiles;
import org.cryptview.system.Resources;
import org.cryptview.terminal.Streams;
import org.jspecify.annotations.Nullable;

/**
 * Where a command's output goes. A file appears under its name only when it is whole and on disk: until then it is
 * NAME.NUMBER.partial, and whatever had the name is untouched. Devices and pipes are written in place.
 */
public final class Destination implements Closeable {

    private final Extent extent;
    private final boolean replacing;
    private final boolean existed;
    private final Resources resources = new Resources();
    /** A disk, or a part of a file: something whose size is fixed. */
    private @Nullable Storage inPlace;

    private @Nullable FileChannel channel;
    private volatile @Nullable Path partial;

    private Destination(Extent extent, boolean replacing, boolean existed) {
        this.extent = extent;
        this.replacing = replacing;
        this.existed = existed;
    }

    /** Claims a destination, and gets leave to destroy any data there. Nothing is written yet. */
    public static Destination reserve(Extent extent, boolean forced, Resources resources) throws IOException {
        FileKind kind = FileKind.of(extent.path());
        boolean file = kind == FileKind.MISSING || kind == FileKind.REGULAR;
        return reserve(extent, file && extent.isWhole(), forced, resources);
    }

    /** The same for a file that the user named, which may be "-" and must be none of the command's inputs. */
    public static Destination named(Path path, List<Path> inputs, boolean forced, Resources resources)
            throws IOException {
        if (!path.toString().equals("-")) {
            ContainerFiles.checkApart(path, inputs);
            return reserve(Extent.whole(path), forced, resources);
        }
        if (Streams.outputIsTerminal()) {
            throw new UnsupportedException("will not write binary data to the terminal", "name a file, or use a pipe");
        }
        Destination destination = new Destination(Extent.whole(Path.of("/dev/stdout")), false, true);
        ContainerFiles.checkApart(destination.extent.path(), inputs);
        destination.channel = Streams.output().getChannel();
        return destination;
    }

    /** The same as {@link #reserve}, but a file that exists is written in place too, and keeps what is not written over. */
    public static Destination reserveInPlace(Extent extent, boolean forced, Resources resources) throws IOException {
        return reserve(extent, extent.isWhole() && !Files.exists(extent.path()), forced, resources);
    }

    private static Destination reserve(Extent extent, boolean replacing, boolean forced, Resources resources)
            throws IOException {
        Path path = extent.path();
        FileKind kind = FileKind.of(path);
        Destination destination = resources.add(new Destination(extent, replacing, kind != FileKind.MISSING));
        if (kind == FileKind.FOLDER) {
            throw new UnsupportedException("cannot write to " + path + ": it is a folder");
        }
        if (replacing && !Files.isWritable(destination.target().resolveSibling("."))) {
            throw new UnsupportedException("cannot create " + path + ": its folder is missing or not writable");
        }
        if (kind == FileKind.REGULAR || Platform.current().disks().isDisk(kind) || !extent.isWhole()) {
            Storage present = ContainerFiles.claim(extent, true, destination.resources);
            if (kind != FileKind.REGULAR || !extent.isWhole()) {
                destination.inPlace = present;
            }
            if (!forced) {
                PresentData.confirmLoss(extent, present);
            }
        }
        return destination;
    }

    /** The size of a disk or partition. A file has none: it grows. */
    public OptionalLong room() {
        return inPlace == null ? OptionalLong.empty() : OptionalLong.of(inPlace.size());
    }

    /** Refuses an output that would not fit. */
    public void checkRoom(long needed) throws StorageFullException {
        if (needed > room().orElse(Long.MAX_VALUE)) {
            throw new StorageFullException(
                    extent.path() + " is too small: it has " + room().getAsLong() + " bytes, and needs " + needed,
                    null);
        }
    }

    /** Adds bytes after those written before, or at the place of the last {@link #seek}. */
    public void write(ByteBuffer bytes) throws IOException {
        FileChannel output = channel();
        if (room().isPresent()) {
            checkRoom(output.position() - extent.start() + bytes.remaining());
        }
        try {
            while (bytes.hasRemaining()) {
                output.write(bytes);
            }
        } catch (IOException e) {
            throw new IOException("cannot write to " + extent.path() + ": " + Failure.reason(e), e);
        }
    }

    public void seek(long position) throws IOException {
        channel().position(extent.start() + position);
    }

    /** Gives a file this length; what is added is a hole. A disk is only checked. */
    public void resize(long length) throws IOException {
        checkRoom(length);
        if (room().isEmpty() && channel().truncate(length).size() < length) {
            seek(length - 1);
            write(ByteBuffer.allocate(1));
        }
    }

    /** What has been written so far, for access at any place. */
    public Storage storage() throws IOException {
        channel();
        return extent.of(ContainerFiles.open(requireNonNullElse(partial, extent.path()), true, resources));
    }

    /** Puts the output on disk, and under its name. */
    public void commit() throws IOException {
        FileChannel output = channel();
        if (inPlace != null) {
            inPlace.sync();
        } else if (replacing || Files.isRegularFile(extent.path())) {
            output.force(true);
        }
        Path finished = partial;
        if (finished != null) {
            Path target = target();
            if (!existed && Files.exists(target)) {
                throw new BusyException(extent.path() + " was created by something else in the meantime");
            }
            Files.move(finished, target, StandardCopyOption.ATOMIC_MOVE);
            partial = null;
            try (FileChannel folder = FileChannel.open(target.resolveSibling("."), READ)) {
                folder.force(true);
            }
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
            Path path = extent.path();
            if (replacing) {
                Runtime.getRuntime().addShutdownHook(new Thread(this::discard));
                path = createPartial();
                partial = path;
            }
            channel = resources.add(FileChannel.open(path, WRITE));
            if (extent.start() != 0) {
                seek(0);
            }
        }
        return channel;
    }

    private Path createPartial() throws IOException {
        String name = target().getFileName().toString();
        String stem =
                name.substring(0, name.offsetByCodePoints(0, Math.min(50, name.codePointCount(0, name.length()))));
        try {
            return Files.createTempFile(target().resolveSibling("."), stem + ".", ".partial", PrivateFiles.FILE);
        } catch (FileSystemException e) {
            throw new Failure(
                    ExitCode.FAILURE,
                    "cannot create a file in the folder of " + extent.path() + ": " + Failure.reason(e),
                    existed ? "an output is a new file; to write into this one, copy with 'dd conv=notrunc'" : null);
        }
    }

    /** A symbolic link stays, and what it leads to is replaced. */
    private Path target() throws IOException {
        return existed ? extent.path().toRealPath() : extent.path().toAbsolutePath();
    }

    private void discard() {
        Path unfinished = partial;
        if (unfinished != null && !unfinished.toFile().delete() && Files.exists(unfinished)) {
            Streams.warn("cannot delete the unfinished " + unfinished);
        }
    }
}
