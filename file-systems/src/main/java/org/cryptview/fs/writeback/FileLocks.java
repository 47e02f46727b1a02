package org.cryptview.fs.writeback;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import org.apache.commons.io.function.IORunnable;

/**
 * A lock for each file that is in use, taken before any other. It keeps the file's blocks in place while its data is on its
 * way. Files do not share one, since truncating a large file holds its lock for long.
 */
public final class FileLocks {
    private final Runnable beforeBlocking;
    private final Map<Long, SharedLock> byNumber = new ConcurrentHashMap<>();

    /** With the number of threads that hold it or wait for it. */
    private record SharedLock(ReentrantReadWriteLock lock, int users) {}

    public FileLocks(Runnable beforeBlocking) {
        this.beforeBlocking = beforeBlocking;
    }

    public void reading(long number, IORunnable action) throws IOException {
        holding(number, ReadWriteLock::readLock, action);
    }

    public void writing(long number, IORunnable action) throws IOException {
        holding(number, ReadWriteLock::writeLock, action);
    }

    private void holding(long number, Function<ReadWriteLock, Lock> kind, IORunnable action) throws IOException {
        ReentrantReadWriteLock both = requireNonNull(byNumber.compute(
                        number,
                        (same, old) -> old == null
                                ? new SharedLock(new ReentrantReadWriteLock(), 1)
                                : new SharedLock(old.lock(), old.users() + 1)))
                .lock();
        if (both.isWriteLocked() || both.hasQueuedThreads()) {
            beforeBlocking.run();
        }
        Lock lock = kind.apply(both);
        lock.lock();
        try {
            action.run();
        } finally {
            lock.unlock();
            byNumber.computeIfPresent(
                    number, (same, old) -> old.users() == 1 ? null : new SharedLock(old.lock(), old.users() - 1));
        }
    }
}
