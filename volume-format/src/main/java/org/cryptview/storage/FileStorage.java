package org.cryptview.storage;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * A file or a block device. It takes no lock: keeping other writers out is the caller's job.
 *
 * <p>Interrupting a thread closes the {@code FileChannel} that it is using, for all threads. An asynchronous channel
 * cannot be interrupted, so this class uses one, and has it work on the calling thread.
 */
public final class FileStorage implements Storage, Closeable {
    private final AsynchronousFileChannel channel;
    private final boolean regularFile;
    private final long size;
    private final Object syncLock = new Object();
    private @Nullable IOException failedSync;

    private FileStorage(Path path, boolean writable, OptionalLong knownSize) throws IOException {
        BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
        if (attributes.isDirectory()) {
            throw new FileSystemException(path.toString(), null, "is a folder");
        }
        regularFile = attributes.isRegularFile();
        channel =
                AsynchronousFileChannel.open(path, writable ? Set.of(READ, WRITE) : Set.of(READ), new CallingThread());
        try {
            size = knownSize.isPresent() ? knownSize.getAsLong() : channel.size();
        } catch (IOException e) {
            channel.close();
            throw e;
        }
    }

    /** Opens a file that exists. The operating system will refuse any write. */
    public static FileStorage openReadOnly(Path path) throws IOException {
        return new FileStorage(path, false, OptionalLong.empty());
    }

    /** Opens a file that exists, to read and write. */
    public static FileStorage openWritable(Path path) throws IOException {
        return new FileStorage(path, true, OptionalLong.empty());
    }

    /** Opens a disk whose size Java cannot find out, as on macOS. */
    public static FileStorage openDisk(Path path, boolean writable, long size) throws IOException {
        return new FileStorage(path, writable, OptionalLong.of(size));
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        Slice.checkInside(this, position, target.remaining());
        for (long at = position; target.hasRemaining(); ) {
            int count = result(channel.read(target, at));
            if (count < 0) {
                throw shrunk();
            }
            at += count;
        }
    }

    @Override
    public void write(long position, ByteBuffer source) throws IOException {
        Slice.checkInside(this, position, source.remaining());
        // Writing to a file that was cut short would grow it again, and the lost part would read as if it were data.
        if (regularFile && channel.size() < size) {
            throw shrunk();
        }
        for (long at = position; source.hasRemaining(); ) {
            at += result(channel.write(source, at));
        }
    }

    /** Once a sync has failed, all later ones do: Linux reports lost writes once, and then forgets them. */
    @Override
    public void sync() throws IOException {
        synchronized (syncLock) {
            try {
                channel.force(false);
            } catch (IOException e) {
                failedSync = e;
            }
            if (failedSync != null) {
                throw classified(failedSync);
            }
        }
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }

    private EOFException shrunk() throws IOException {
        return new EOFException("the container has shrunk from " + size + " to " + channel.size() + " bytes");
    }

    private static int result(Future<Integer> done) throws IOException {
        try {
            return done.get();
        } catch (ExecutionException e) {
            throw classified(e.getCause() instanceof IOException cause ? cause : new IOException(e));
        } catch (InterruptedException e) {
            throw new IllegalStateException("a finished transfer cannot be interrupted", e);
        }
    }

    /** Java gives the text of an errno, but not its number. */
    private static IOException classified(IOException e) {
        String text = String.valueOf(e.getMessage());
        return text.contains("No space left") || text.contains("uota exceeded") ? new StorageFullException(text, e) : e;
    }
}
