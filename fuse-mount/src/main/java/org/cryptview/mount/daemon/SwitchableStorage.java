package org.cryptview.mount.daemon;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.cryptview.storage.Storage;

/** Storage that can go on in a copy of itself while it is in use. */
final class SwitchableStorage implements Storage {
    private final long size;
    private final Runnable afterSync;

    /** Transfers share it. A switch takes it alone, so that the copy is one state of the whole. */
    private final ReadWriteLock lock = new ReentrantReadWriteLock();

    private Storage present;
    private volatile boolean written;

    /** Copies storage that has just been synced, and opens the copy. */
    @FunctionalInterface
    interface Copier {
        Storage copy() throws IOException;
    }

    @FunctionalInterface
    private interface Transfer {
        void apply(Storage storage) throws IOException;
    }

    SwitchableStorage(Storage first, Runnable afterSync) {
        this.present = first;
        this.size = first.size();
        this.afterSync = afterSync;
    }

    boolean wasWritten() {
        return written;
    }

    /** If the copy fails, everything stays as it was. */
    void switchToCopy(Copier copier) throws IOException {
        lock.writeLock().lock();
        try {
            present.sync();
            present = copier.copy();
        } finally {
            lock.writeLock().unlock();
        }
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        share(storage -> storage.read(position, target));
    }

    @Override
    public void write(long position, ByteBuffer source) throws IOException {
        written = true;
        share(storage -> storage.write(position, source));
    }

    @Override
    public void punchHole(long position, long length) throws IOException {
        written = true;
        share(storage -> storage.punchHole(position, length));
    }

    @Override
    public void sync() throws IOException {
        share(Storage::sync);
        afterSync.run();
    }

    private void share(Transfer transfer) throws IOException {
        lock.readLock().lock();
        try {
            transfer.apply(present);
        } finally {
            lock.readLock().unlock();
        }
    }
}
