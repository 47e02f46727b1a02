package org.cryptview.storage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.cryptview.error.UnsupportedException;

/**
 * A fixed number of bytes that can be read and written anywhere, by many threads at once.
 *
 * <p>A transfer is whole or fails: it takes all the remaining bytes of its buffer, and leaves none remaining.
 */
public interface Storage {
    /** The number of bytes. */
    long size();

    /** Fills the buffer from {@code position} on. */
    void read(long position, ByteBuffer target) throws IOException;

    /** Reads {@code length} bytes into a new big-endian buffer, ready to be read. */
    default ByteBuffer read(long position, int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        read(position, bytes);
        return bytes.flip();
    }

    /**
     * Hands the bytes to the operating system: they outlive this process, and after {@link #sync} a power cut.
     *
     * @throws StorageFullException if the disk beneath has no room
     */
    void write(long position, ByteBuffer source) throws IOException;

    /** Returns once all earlier writes are on the disk. */
    void sync() throws IOException;

    /**
     * Frees a range, which then reads as zeros.
     *
     * @throws UnsupportedException if the storage cannot have holes; nothing has then changed
     */
    default void punchHole(long position, long length) throws IOException {
        throw new UnsupportedException("this storage cannot have holes");
    }

    /** Whether each access waits for a server. Then it pays to make transfers large, and many at once. */
    default boolean isRemote() {
        return false;
    }

    /**
     * Announces a read of exactly these bytes, so that a remote storage can ask for them now. It never waits for them, and
     * never fails. The read should follow soon.
     */
    default void prefetch(long position, int length) {}

    /** The ranges in which a container keeps its own data among the volume's, as BitLocker does. They read as zeros, and cannot be written. */
    default List<Run> reservedRanges() {
        return List.of();
    }

    /** A view of a part, which no access can leave. */
    default Storage slice(long start, long length) {
        return new Slice(this, start, length);
    }
}
