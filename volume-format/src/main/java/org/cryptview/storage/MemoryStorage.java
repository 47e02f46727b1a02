package org.cryptview.storage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Storage in an array, for headers that are being put together. */
public final class MemoryStorage implements Storage {
    private final byte[] bytes;

    /** Works on {@code bytes} itself, not on a copy. */
    public MemoryStorage(byte[] bytes) {
        this.bytes = bytes;
    }

    @Override
    public long size() {
        return bytes.length;
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        Slice.checkInside(this, position, target.remaining());
        target.put(bytes, (int) position, target.remaining());
    }

    @Override
    public void write(long position, ByteBuffer source) throws IOException {
        Slice.checkInside(this, position, source.remaining());
        source.get(bytes, (int) position, source.remaining());
    }

    @Override
    public void punchHole(long position, long length) throws IOException {
        Slice.checkInside(this, position, length);
        Arrays.fill(bytes, (int) position, (int) (position + length), (byte) 0);
    }

    @Override
    public void sync() {}
}
