package org.cryptview.mount.daemon;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/** Storage that can go on in a copy of itself while it is in use, and that remembers how it has failed. */
final class SwitchableStorage implements Storage {
    private final long size;
    private final Runnable afterSync;

    /** Transfers share it. A switch takes it alone, so that the copy is one state of the whole. */
    private final ReadWriteLock lock = new ReentrantReadWriteLock();

    private volatile Storage present;
    private volatile boolean written;
    private volatile @Nullable IOException lastFailure;
    private volatile boolean lastSyncFailed;

    SwitchableStorage(Storage first, Runnable afterSync) {
        this.present = first;
        this.size = first.size();
        this.afterSync = afterSync;
    }

    boolean wasWritten() {
        return written;
    }

    Optional<IOException> lastFailure() {
        return Optional.ofNullable(lastFailure);
    }

    boolean hasLastSyncFailed() {
        return lastSyncFailed;
    }

    /** Syncs, and has the copier make and open the copy. If that fails, everything stays as it was. */
    void switchToCopy(IOSupplier<Storage> copier) throws IOException {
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
        try {
            share(Storage::sync);
            lastSyncFailed = false;
        } catch (IOException e) {
            lastSyncFailed = true;
            throw e;
        } finally {
            afterSync.run();
        }
    }

    private void share(IOConsumer<Storage> transfer) throws IOException {
        lock.readLock().lock();
        try {
            transfer.accept(present);
        } catch (UnsupportedException | EOFException notTheDisksFault) {
            throw notTheDisksFault;
        } catch (IOException e) {
            lastFailure = e;
            throw e;
        } finally {
            lock.readLock().unlock();
        }
    }
}
