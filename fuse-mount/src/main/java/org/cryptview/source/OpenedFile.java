package org.cryptview.source;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.cryptview.os.posix.DiskSpace;
import org.cryptview.os.posix.NativeFile;
import org.cryptview.os.posix.Posix;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.os.process.Resources;
import org.cryptview.storage.Sizes;
import org.cryptview.storage.StorageFullException;

/** A file that is kept open, so that its bytes stay within reach when another program takes its name away. */
public final class OpenedFile implements Closeable {
    /** What NFS and FUSE call a file that was deleted while it is open. It goes when it is closed. */
    private static final String DELETED_WHEN_CLOSED = "(?s).*/\\.(nfs|fuse_hidden)\\p{XDigit}+";

    private static final int CHUNK = 1 << 16;

    private final Resources resources = new Resources();
    private final Path name;
    private final Map<String, Object> attributes;
    private final NativeFile descriptor;
    private final FileChannel channel;

    /** Opens a regular file to be read. */
    public OpenedFile(Path file) throws IOException {
        name = file.toRealPath();
        channel = resources.add(FileChannel.open(name, READ));
        descriptor = resources.add(new NativeFile(name, NativeFile.READ_ONLY));
        attributes = Files.readAttributes(name, "unix:fileKey,uid,gid");
    }

    /** The name that it was opened by. */
    public Path name() {
        return name;
    }

    /** The name that it has now. There is none if it was deleted, or if the system cannot tell where it has moved. */
    public Optional<Path> presentName() {
        if (isAt(name)) {
            return Optional.of(name);
        }
        return descriptor.presentName().filter(moved -> !moved.toString().matches(DELETED_WHEN_CLOSED) && isAt(moved));
    }

    private boolean isAt(Path path) {
        try {
            return Files.getAttribute(path, "fileKey").equals(attributes.get("fileKey"));
        } catch (NoSuchFileException gone) {
            return false;
        } catch (IOException e) {
            // A share that cannot be reached just now says nothing about the file.
            return path.equals(name);
        }
    }

    /** Makes a private copy that keeps the holes. It appears under its name only when it is whole and on disk. */
    public void copyTo(Path target) throws IOException {
        checkRoom(target.resolveSibling("."));
        Path partial = target.resolveSibling(target.getFileName() + ".partial");
        FileChannel copy = FileChannel.open(partial, Set.of(CREATE_NEW, WRITE), PrivateFiles.FILE);
        try (copy) {
            copyData(copy);
            if (Posix.isRoot() && !Files.getAttribute(partial, "unix:uid").equals(attributes.get("uid"))) {
                Files.setAttribute(partial, "unix:uid", attributes.get("uid"), NOFOLLOW_LINKS);
                Files.setAttribute(partial, "unix:gid", attributes.get("gid"), NOFOLLOW_LINKS);
            }
            copy.force(true);
            PrivateFiles.publish(partial, target);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    /** Filling the disk in vain would harm whatever else writes to it. */
    private void checkRoom(Path folder) throws IOException {
        long needed = 0;
        for (OptionalLong data = descriptor.nextData(0); data.isPresent(); ) {
            long hole = descriptor.nextHole(data.getAsLong());
            needed += hole - data.getAsLong();
            data = hole < channel.size() ? descriptor.nextData(hole) : OptionalLong.empty();
        }
        if (DiskSpace.hasLessThan(folder, needed)) {
            throw new StorageFullException("its disk has no room for a copy of " + Sizes.format(needed), null);
        }
    }

    private void copyData(FileChannel copy) throws IOException {
        long size = channel.size();
        copy.write(ByteBuffer.allocate(1), size - 1);
        for (long at = descriptor.nextData(0).orElse(size);
                at < size;
                at = descriptor.nextData(at).orElse(size)) {
            long copied = channel.transferTo(at, Math.min(CHUNK, size - at), copy.position(at));
            if (copied == 0) {
                throw new EOFException(name + " has shrunk while it was being copied");
            }
            at += copied;
        }
    }

    @Override
    public void close() throws IOException {
        resources.close();
    }
}
