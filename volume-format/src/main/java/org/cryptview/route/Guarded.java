package org.cryptview.route;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/** Storage with ranges that cannot be changed. It fails as a bad disk would, so that no log tells of a hidden volume. */
record Guarded(Storage storage, List<Run> ranges) implements Storage {
    @Override
    public long size() {
        return storage.size();
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        storage.read(position, target);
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

    @Override
    public void prefetch(long position, int length) {
        storage.prefetch(position, length);
    }

    @Override
    public void sync() throws IOException {
        storage.sync();
    }

    private void check(long position, long length) throws IOException {
        if (ranges.stream()
                .anyMatch(range -> Math.max(position, range.start()) < Math.min(position + length, range.end()))) {
            throw new IOException("Input/output error");
        }
    }
}
