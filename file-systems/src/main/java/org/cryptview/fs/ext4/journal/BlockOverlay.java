package org.cryptview.fs.ext4.journal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.Storage;

/** A volume in which some blocks have other content. Writes replace blocks too, and never reach the volume. */
final class BlockOverlay extends ForwardingStorage {
    private final int blockSize;
    private final NavigableMap<Long, IOSupplier<byte[]>> replaced = new ConcurrentSkipListMap<>();

    BlockOverlay(Storage volume, int blockSize) {
        super(volume);
        this.blockSize = blockSize;
    }

    void replace(long block, IOSupplier<byte[]> content) {
        replaced.put(block, content);
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        for (long at = position; target.hasRemaining(); ) {
            Map.Entry<Long, IOSupplier<byte[]>> next = replaced.ceilingEntry(at / blockSize);
            long unchanged = next == null ? Long.MAX_VALUE : next.getKey() * blockSize - at;
            int length;
            if (next == null || unchanged > 0) {
                length = (int) Math.min(target.remaining(), unchanged);
                super.read(at, target.slice(target.position(), length));
            } else {
                length = Math.min(target.remaining(), blockSize - offsetInBlock(at));
                target.put(target.position(), next.getValue().get(), offsetInBlock(at), length);
            }
            target.position(target.position() + length);
            at += length;
        }
    }

    @Override
    public synchronized void write(long position, ByteBuffer source) throws IOException {
        for (long at = position; source.hasRemaining(); ) {
            int length = Math.min(source.remaining(), blockSize - offsetInBlock(at));
            byte[] content = length == blockSize
                    ? new byte[blockSize]
                    : read(at - offsetInBlock(at), blockSize).array();
            source.get(content, offsetInBlock(at), length);
            replace(at / blockSize, () -> content);
            at += length;
        }
    }

    @Override
    public void sync() {}

    private int offsetInBlock(long position) {
        return (int) (position % blockSize);
    }
}
