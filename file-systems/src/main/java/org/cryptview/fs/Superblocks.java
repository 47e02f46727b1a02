package org.cryptview.fs;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.storage.Storage;

/** Reads superblocks and boot sectors, of which a volume that is cut short may have only a part. */
public final class Superblocks {
    private Superblocks() {}

    /** In little-endian order. Where the volume ends within it, the rest is zeros. */
    public static ByteBuffer read(Storage volume, long offset, int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length).order(LITTLE_ENDIAN);
        volume.read(offset, bytes.slice(0, (int) Math.min(length, volume.size() - offset)));
        return bytes;
    }
}
