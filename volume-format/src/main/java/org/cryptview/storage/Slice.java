package org.cryptview.storage;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;

/** A part of other storage. */
record Slice(Storage whole, long start, long size) implements Storage {
    Slice {
        Objects.checkFromIndexSize(start, size, whole.size());
    }

    /** Refuses an access that is not wholly inside {@code storage}. */
    static void checkInside(Storage storage, long position, long length) throws EOFException {
        if (position < 0 || length < 0 || length > storage.size() - position) {
            throw new EOFException(
                    length + " bytes at " + position + " are outside the container, which ends at " + storage.size());
        }
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        checkInside(this, position, target.remaining());
        whole.read(start + position, target);
    }

    @Override
    public void write(long position, ByteBuffer source) throws IOException {
        checkInside(this, position, source.remaining());
        whole.write(start + position, source);
    }

    @Override
    public void punchHole(long position, long length) throws IOException {
        checkInside(this, position, length);
        whole.punchHole(start + position, length);
    }

    @Override
    public void prefetch(long position, int length) {
        if (position >= 0 && length <= size - position) {
            whole.prefetch(start + position, length);
        }
    }

    @Override
    public boolean isRemote() {
        return whole.isRemote();
    }

    @Override
    public void sync() throws IOException {
        whole.sync();
    }
}
