package org.cryptview.mount.daemon;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.cryptview.os.posix.Io;
import org.cryptview.storage.Storage;

/** Storage that can go on in a copy of itself while it is in use. */
final class SwitchableStorage implements Storage {
    private final long size;
    private final Runnable afterSync;

    /** Transfers share it. A switch takes it alone, so that the copy is one state of the whole. */
    private final ReadWriteLock lock = new ReentrantReadWriteLock();

    private volatile Storage present;
    private volatile boolean written;

    SwitchableStorage(Storage first, Runnable afterSync) {
        this.present = first;
        this.size = first.size();
        this.afterSync = afterSync;
    }

    boolean wasWritten() {
        return written;
    }

    /** Syncs, and has the copier make and open the copy. If that fails, everything stays as it was. */
    void switchToCopy(Io.Supplier<Storage> copier) throws IOException {
        lock.writeLock().lock();
        try {
            present.sync();
            present = copier.get();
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
    public void prefetch(long position, int length) {
        present.prefetch(position, length);
    }

    @Override
    public boolean isRemote() {
        return present.isRemote();
    }

    @Override
    public void sync() throws IOException {
        share(Storage::sync);
        afterSync.run();
    }

    private void share(Io.Consumer<Storage> transfer) throws IOException {
        lock.readLock().lock();
        try {
            transfer.accept(present);
        } finally {
            lock.readLock().unlock();
        }
    }
}
