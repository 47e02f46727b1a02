package org.cryptview.source.nbd;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.Storage;

/** Storage that holds bytes which it has fetched early, and so must hear of each change to them. */
abstract class ReadCachingStorage extends ForwardingStorage {
    private final Storage storage;

    ReadCachingStorage(Storage storage) {
        super(storage);
        this.storage = storage;
    }

    /** Called after a change, even a failed one, since what was asked for during it may have the old bytes too. */
    abstract void invalidate(long position, long length);

    @Override
    public final void write(long position, ByteBuffer source) throws IOException {
        int length = source.remaining();
        try {
            storage.write(position, source);
        } finally {
            invalidate(position, length);
        }
    }

    @Override
    public final void punchHole(long position, long length) throws IOException {
        try {
            storage.punchHole(position, length);
        } finally {
            invalidate(position, length);
        }
    }
}
