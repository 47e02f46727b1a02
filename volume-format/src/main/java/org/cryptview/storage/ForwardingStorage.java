package org.cryptview.storage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/** Storage that is other storage, but for what a subclass overrides. It has no holes unless that gives it some. */
public class ForwardingStorage implements Storage {
    private final Storage storage;

    public ForwardingStorage(Storage storage) {
        this.storage = storage;
    }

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
        storage.write(position, source);
    }

    @Override
    public void prefetch(long position, int length) {
        storage.prefetch(position, length);
    }

    @Override
    public boolean isRemote() {
        return storage.isRemote();
    }

    @Override
    public List<Run> reservedRanges() {
        return storage.reservedRanges();
    }

    @Override
    public void sync() throws IOException {
        storage.sync();
    }
}
