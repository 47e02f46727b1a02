package org.cryptview.fs.nio;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.DSYNC;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.NonReadableChannelException;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.OpenOption;
import java.util.List;
import java.util.Set;
import org.apache.commons.io.function.IORunnable;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.StatusChange;

/** An open file. It keeps a reference, so the file outlives its name. An interrupt does not close it. */
final class VolumeChannel extends FileChannel {
    private static final int TRANSFER = 256 * 1024;

    private final VolumePath path;
    private final VolumeFileSystem fileSystem;
    private final FileId file;
    private final Set<? extends OpenOption> options;

    /** Guarded by this. */
    private long position;

    /** It takes over a reference to the file. */
    VolumeChannel(VolumePath path, FileId file, Set<? extends OpenOption> options) {
        this.path = path;
        this.fileSystem = path.getFileSystem();
        this.file = file;
        this.options = Set.copyOf(options);
    }

    static boolean writes(Set<? extends OpenOption> options) {
        return options.contains(WRITE) || options.contains(APPEND);
    }

    @Override
    public synchronized int read(ByteBuffer target) throws IOException {
        int count = read(target, position);
        position += Math.max(0, count);
        return count;
    }

    @Override
    public int read(ByteBuffer target, long at) throws IOException {
        checkReadable();
        if (at < 0 || target.isReadOnly()) {
            throw new IllegalArgumentException(at < 0 ? "the position is negative" : "the buffer is read-only");
        }
        ByteBuffer part = target.slice();
        run(() -> fileSystem.files().read(file, at, part));
        target.position(target.position() + part.position());
        return part.position() == 0 && target.hasRemaining() ? -1 : part.position();
    }

    @Override
    public synchronized long read(ByteBuffer[] targets, int offset, int length) throws IOException {
        long total = 0;
        for (ByteBuffer target : List.of(targets).subList(offset, offset + length)) {
            int count = read(target);
            if (count < 0) {
                return total == 0 ? -1 : total;
            }
            total += count;
        }
        return total;
    }

    @Override
    public synchronized int write(ByteBuffer source) throws IOException {
        if (options.contains(APPEND)) {
            synchronized (fileSystem.appending) {
                return write(source, size());
            }
        }
        int before = source.position();
        try {
            return write(source, position);
        } finally {
            position += source.position() - before;
        }
    }

    @Override
    public int write(ByteBuffer source, long at) throws IOException {
        checkWritable();
        checkNotNegative(at);
        ByteBuffer part = source.slice();
        try {
            run(() -> fileSystem.files().write(file, at, part));
        } finally {
            source.position(source.position() + part.position());
        }
        if (options.contains(SYNC) || options.contains(DSYNC)) {
            force(options.contains(SYNC));
        }
        return part.position();
    }

    @Override
    public synchronized long write(ByteBuffer[] sources, int offset, int length) throws IOException {
        long total = 0;
        for (ByteBuffer source : List.of(sources).subList(offset, offset + length)) {
            total += write(source);
        }
        return total;
    }

    @Override
    public synchronized long position() throws IOException {
        checkOpen();
        return options.contains(APPEND) ? size() : position;
    }

    @Override
    public synchronized FileChannel position(long at) throws IOException {
        checkOpen();
        position = checkNotNegative(at);
        return this;
    }

    @Override
    public long size() throws IOException {
        return get(() -> fileSystem.files().status(file).size());
    }

    @Override
    public synchronized FileChannel truncate(long size) throws IOException {
        checkOpen();
        checkNotNegative(size);
        checkWritable();
        if (size < size()) {
            run(() -> fileSystem.files().change(file, StatusChange.ofSize(size)));
        }
        position = Math.min(position, size);
        return this;
    }

    @Override
    public void force(boolean withMetadata) throws IOException {
        run(withMetadata ? fileSystem.files()::sync : fileSystem.files()::datasync);
    }

    @Override
    public long transferTo(long at, long count, WritableByteChannel target) throws IOException {
        ByteBuffer chunk = ByteBuffer.allocate((int) Math.min(TRANSFER, checkNotNegative(count)));
        long done = 0;
        while (read(chunk.clear().limit((int) Math.min(chunk.capacity(), count - done)), at + done) > 0) {
            done += target.write(chunk.flip());
            if (chunk.hasRemaining()) {
                break;
            }
        }
        return done;
    }

    @Override
    public long transferFrom(ReadableByteChannel source, long at, long count) throws IOException {
        checkWritable();
        ByteBuffer chunk = ByteBuffer.allocate((int) Math.min(TRANSFER, checkNotNegative(count)));
        boolean isWithin = checkNotNegative(at) <= size();
        long done = 0;
        while (isWithin && source.read(chunk.clear().limit((int) Math.min(chunk.capacity(), count - done))) > 0) {
            done += write(chunk.flip(), at + done);
        }
        return done;
    }

    @Override
    public MappedByteBuffer map(MapMode mode, long at, long size) {
        throw new UnsupportedOperationException("a file in a container cannot be mapped");
    }

    @Override
    public FileLock lock(long at, long size, boolean shared) {
        throw new UnsupportedOperationException("a file in a container cannot be locked");
    }

    @Override
    public FileLock tryLock(long at, long size, boolean shared) {
        return lock(at, size, shared);
    }

    @Override
    protected void implCloseChannel() throws IOException {
        fileSystem.forget(file);
    }

    private void run(IORunnable operation) throws IOException {
        get(() -> {
            operation.run();
            return true;
        });
    }

    private <T> T get(IOSupplier<T> operation) throws IOException {
        checkOpen();
        try {
            return fileSystem.reading(path, operation);
        } catch (ClosedFileSystemException closedMeanwhile) {
            throw new ClosedChannelException();
        }
    }

    private void checkOpen() throws IOException {
        if (!isOpen() || !fileSystem.isOpen()) {
            close();
            throw new ClosedChannelException();
        }
    }

    private void checkReadable() throws IOException {
        checkOpen();
        if (writes(options) && !options.contains(READ)) {
            throw new NonReadableChannelException();
        }
    }

    private void checkWritable() throws IOException {
        checkOpen();
        if (!writes(options)) {
            throw new NonWritableChannelException();
        }
    }

    private static long checkNotNegative(long number) {
        if (number < 0) {
            throw new IllegalArgumentException("a position or a size is negative: " + number);
        }
        return number;
    }
}
