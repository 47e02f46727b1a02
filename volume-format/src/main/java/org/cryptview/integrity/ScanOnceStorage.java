package org.cryptview.integrity;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicReference;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/** A read-only view of a container that nobody writes to meanwhile. It remembers what the scan of its journal found. */
public final class ScanOnceStorage implements Storage {
    private final Storage storage;

    /** Shared with its slices. */
    private final AtomicReference<IntegrityJournal.@Nullable Scan> scan;

    public ScanOnceStorage(Storage storage) {
        this(storage, new AtomicReference<>());
    }

    private ScanOnceStorage(Storage storage, AtomicReference<IntegrityJournal.@Nullable Scan> scan) {
        this.storage = storage;
        this.scan = scan;
    }

    IntegrityJournal.Scan scanOf(IntegrityJournal journal) throws IOException {
        IntegrityJournal.Scan known = scan.get();
        if (known == null) {
            known = journal.readAll();
            scan.set(known);
        }
        return known;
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
        throw new UnsupportedException("the container is open for reading only");
    }

    @Override
    public boolean isRemote() {
        return storage.isRemote();
    }

    @Override
    public void sync() {}

    @Override
    public Storage slice(long start, long length) {
        return new ScanOnceStorage(storage.slice(start, length), scan);
    }
}
