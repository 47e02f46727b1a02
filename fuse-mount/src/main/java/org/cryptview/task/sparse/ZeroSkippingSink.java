package org.cryptview.task.sparse;

import java.io.IOException;
import java.nio.ByteBuffer;

/** Passes on all but the whole blocks of zeros, so that those become holes. */
public final class ZeroSkippingSink implements DataSink {
    private static final ByteBuffer ZEROS = ByteBuffer.allocate(64 * 1024);

    private final DataSink next;
    private final ByteBuffer blockOfZeros;

    /** A block has up to 64 KiB, and they are counted from the start of each piece. */
    public ZeroSkippingSink(int blockSize, DataSink next) {
        this.next = next;
        this.blockOfZeros = ZEROS.slice(0, blockSize);
    }

    @Override
    public void take(long position, ByteBuffer bytes) throws IOException {
        int block = blockOfZeros.limit();
        int start = 0;
        while (start < bytes.limit()) {
            int end = start;
            while (end < bytes.limit() && !isBlockOfZeros(bytes, end)) {
                end = Math.min(end + block, bytes.limit());
            }
            if (end > start) {
                next.take(position + start, bytes.slice(start, end - start));
            }
            start = end + block;
        }
    }

    /** Its first byte mostly tells, and spares the slice. */
    private boolean isBlockOfZeros(ByteBuffer bytes, int start) {
        return bytes.get(start) == 0
                && bytes.slice(start, Math.min(blockOfZeros.limit(), bytes.limit() - start))
                        .equals(blockOfZeros);
    }
}
