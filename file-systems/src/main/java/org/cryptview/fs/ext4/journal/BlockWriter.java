package org.cryptview.fs.ext4.journal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.SortedMap;
import org.cryptview.storage.Storage;

/** Writes blocks to a volume, and joins those that follow one another into one request. */
final class BlockWriter {
    private static final int LARGEST_REQUEST = 256 << 10;

    private final Storage volume;
    private final int blockSize;
    private final ByteBuffer waiting = ByteBuffer.allocateDirect(LARGEST_REQUEST);
    private long position;

    BlockWriter(Storage volume, int blockSize) {
        this.volume = volume;
        this.blockSize = blockSize;
    }

    void add(long block, byte[] content) throws IOException {
        if (block * blockSize != position + waiting.position() || !waiting.hasRemaining()) {
            flush();
            position = block * blockSize;
        }
        waiting.put(content);
    }

    /** Writes each block to its own place. */
    void writeInPlace(SortedMap<Long, byte[]> blocks) throws IOException {
        for (Map.Entry<Long, byte[]> block : blocks.entrySet()) {
            add(block.getKey(), block.getValue());
        }
        flush();
    }

    void sync() throws IOException {
        flush();
        volume.sync();
    }

    private void flush() throws IOException {
        try {
            if (waiting.position() > 0) {
                volume.write(position, waiting.flip());
            }
        } finally {
            waiting.clear();
        }
    }
}
