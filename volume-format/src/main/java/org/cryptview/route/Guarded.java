package org.cryptview.route;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/** Storage with ranges that cannot be changed. It fails as a bad disk would, so that no log tells of a hidden volume. */
final class Guarded extends ForwardingStorage {
    private final Storage storage;
    private final List<Run> ranges;

    Guarded(Storage storage, List<Run> ranges) {
        super(storage);
        this.storage = storage;
        this.ranges = ranges;
    }

    @Override
    public void write(long position, ByteBuffer source) throws IOException {
        check(position, source.remaining());
        storage.write(position, source);
    }

    @Override
    public void punchHole(long position, long length) throws IOException {
        check(position, length);
        storage.punchHole(position, length);
    }

    private void check(long position, long length) throws IOException {
        if (ranges.stream()
                .anyMatch(range -> Math.max(position, range.start()) < Math.min(position + length, range.end()))) {
            throw new IOException("Input/output error");
        }
    }
}
