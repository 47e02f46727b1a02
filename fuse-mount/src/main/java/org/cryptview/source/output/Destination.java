package org.cryptview.source.output;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.OptionalLong;
import org.cryptview.storage.Storage;
import org.cryptview.storage.StorageFullException;

/** Where a command's output goes. */
public interface Destination {
    /** The size of a disk or partition. A file has none: it grows. */
    default OptionalLong room() {
        return OptionalLong.empty();
    }

    /** Whether what was there before is written over bit by bit, and not replaced at the end. */
    boolean isInPlace();

    /** Refuses an output that would not fit. */
    default void checkRoom(long needed) throws StorageFullException {}

    /** Adds bytes after those written before, or at the place of the last {@link #seek}. */
    void write(ByteBuffer bytes) throws IOException;

    void seek(long position) throws IOException;

    /** Gives a file this length; what is added is a hole. A disk is only checked. */
    void resize(long length) throws IOException;

    /** The same, and takes the room for all of it from the disk now. */
    void preallocate(long length) throws IOException;

    /** What has been written so far, for access at any place. */
    Storage storage() throws IOException;

    /** Puts the output on disk, and under its name. */
    void commit() throws IOException;
}
