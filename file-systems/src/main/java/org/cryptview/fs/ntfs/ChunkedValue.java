package org.cryptview.fs.ntfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.fs.reading.RecentValues;

/** A compressed value, of which each chunk is unpacked by itself. */
abstract class ChunkedValue implements AttributeValue {
    private final long size;
    private final int chunkSize;
    private final RecentValues<Key, byte[]> cache;

    /** A chunk of a value. */
    record Key(ChunkedValue value, long index) {}

    /** All values share the cache, so that small reads do not unpack a chunk again and again. */
    ChunkedValue(long size, int chunkSize, RecentValues<Key, byte[]> cache) {
        this.size = size;
        this.chunkSize = chunkSize;
        this.cache = cache;
    }

    /** Returns at least as many of its bytes as lie below the size. */
    abstract byte[] unpack(long index) throws IOException;

    @Override
    public final long size() {
        return size;
    }

    @Override
    public final void read(long position, ByteBuffer target) throws IOException {
        for (long at = position; target.hasRemaining(); ) {
            long index = at / chunkSize;
            int offset = (int) (at % chunkSize);
            int length = Math.min(target.remaining(), chunkSize - offset);
            target.put(
                    length == chunkSize ? unpack(index) : cache.get(new Key(this, index), () -> unpack(index)),
                    offset,
                    length);
            at += length;
        }
    }
}
