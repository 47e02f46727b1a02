package org.cryptview.fs.fatcore;

import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.apache.commons.io.function.IORunnable;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.writeback.CommitTimer;
import org.cryptview.fs.writeback.FileData;
import org.cryptview.fs.writeback.PendingDeletions;
import org.cryptview.fs.writeback.WriteState;

/**
 * Lets changes gather in memory, has an {@link OrderedCommit} write them, and keeps the volume's dirty flag. After a failure it stops
 * all writing, as errors=remount-ro does.
 *
 * <p>There are two locks, taken in this order. The barrier is shared by the operations that change something, and a commit has it
 * alone. The other guards the nodes, the table and the allocator. It is not held during a sync, or while a file's data is on its way.
 */
final class FatTransactions {
    /** So many operations may wait for one commit. It bounds the folders that must stay in memory. */
    private static final int MOST_OPERATIONS = 20_000;

    private static final int RETRIES_AFTER_ENOSPC = 2;
    private static final long MAX_UNSYNCED_AT_BARRIER = 1 << 20;

    final FileData data;
    final PendingDeletions deletions;
    final FatNodes nodes;

    private final FatVolume volume;
    private final Optional<ClusterAllocator> allocator;
    private final OpenOptions options;
    private final WriteState state;
    private final ReentrantReadWriteLock barrier = new ReentrantReadWriteLock();
    private final ReentrantLock lock = new ReentrantLock();
    private final CommitTimer timer = new CommitTimer(this::onTimer);
    private final AtomicInteger operations = new AtomicInteger();
    private volatile boolean isMarkedDirty;

    /** Whether there are more changes than the times of overwritten files. */
    private volatile boolean neededForDatasync;

    /** An operation cannot be ordered safely with the changes that are waiting. It has changed nothing, and is run again after a commit. */
    static final class CommitFirst extends IOException {
        private static final long serialVersionUID = 1L;

        @Override
        public synchronized Throwable fillInStackTrace() {
            return this;
        }
    }

    FatTransactions(FatVolume volume, boolean writable, OpenOptions options) throws IOException {
        this.volume = volume;
        this.options = options;
        this.allocator = writable ? Optional.of(new ClusterAllocator(volume)) : Optional.empty();
        this.nodes = new FatNodes(volume, writable ? allocator()::checkTaken : chain -> {});
        this.state = new WriteState(writable, options.onStop(), timer::onChange);
        this.data = new FileData(volume.heap().volume(), state, options.beforeBlocking());
        this.deletions = new PendingDeletions(options.beforeBlocking());
        if (writable) {
            timer.start();
        }
    }

    boolean isWritable() {
        return allocator.isPresent();
    }

    Instant now() {
        return options.clock().instant();
    }

    /** Of a writable volume. */
    ClusterAllocator allocator() {
        return allocator.orElseThrow();
    }

    Optional<Throwable> failure() {
        return state.failure();
    }

    /** Runs a step under the lock. One that throws an IOException must have left the nodes consistent. */
    <T> T locked(IOSupplier<T> step) throws IOException {
        lock.lock();
        try {
            return step.get();
        } catch (RefusedException | CommitFirst | UnsupportedException harmless) {
            throw harmless;
        } catch (IOException | RuntimeException | Error e) {
            state.stop(e, e instanceof IOException ? WriteState.Stage.STOPPED : WriteState.Stage.ABANDONED);
            throw e;
        } finally {
            nodes.trim();
            lock.unlock();
        }
    }

    void runLocked(IORunnable step) throws IOException {
        locked(() -> {
            step.run();
            return true;
        });
    }

    /** Runs an operation that changes something, with no commit in between. It takes the lock by itself. */
    <T> T inHandle(IOSupplier<T> operation) throws IOException {
        markDirty();
        if (operations.incrementAndGet() > MOST_OPERATIONS) {
            commit();
        }
        for (int retries = 0; ; ) {
            try {
                T result = sharingBarrier(operation);
                if (options.synchronous()) {
                    fsync();
                }
                return result;
            } catch (CommitFirst conflict) {
                commit();
            } catch (RefusedException refusal) {
                if (refusal.reason() != Refusal.ENOSPC || retries++ == RETRIES_AFTER_ENOSPC) {
                    throw refusal;
                }
                // A deletion needs the barrier.
                if (!barrier.isWriteLockedByCurrentThread()) {
                    deletions.await();
                }
                commit();
            }
        }
    }

    /** The same for one that is a single step under the lock. */
    <T> T update(IOSupplier<T> step) throws IOException {
        return inHandle(() -> {
            markNeededForDatasync();
            return locked(step);
        });
    }

    /** Runs an update that no other change may share a commit with. */
    <T> T updateAlone(IOSupplier<T> step) throws IOException {
        return afterCommit(() -> {
            T result = update(step);
            commit();
            return result;
        });
    }

    /** Commits, and then runs something while no other thread changes anything. */
    <T> T afterCommit(IOSupplier<T> work) throws IOException {
        options.beforeBlocking().run();
        barrier.writeLock().lock();
        try {
            commit();
            state.checkWriting();
            return work.get();
        } finally {
            barrier.writeLock().unlock();
        }
    }

    void markNeededForDatasync() {
        neededForDatasync = true;
    }

    void fsync() throws IOException {
        commit();
        state.checkNothingLost();
    }

    void datasync() throws IOException {
        if (neededForDatasync) {
            commit();
        } else {
            options.beforeBlocking().run();
            data.sync();
        }
        state.checkNothingLost();
    }

    /** Clears the dirty flag, unless writing has stopped, which may have left clusters without a file. The next writer then checks the volume. */
    void close() throws IOException {
        timer.end();
        data.awaitWriteback();
        barrier.writeLock().lock();
        try {
            commit();
            if (state.hasMetDamage() && !state.hasEnded()) {
                writeAndSync(volume::markDirty);
            } else if (isMarkedDirty && state.isWriting()) {
                writeAndSync(() -> volume.storeFreeClusters(allocator().freeOnDisk()));
                writeAndSync(volume::markClean);
            }
        } finally {
            state.end();
            barrier.writeLock().unlock();
        }
    }

    private void markDirty() throws IOException {
        state.checkWriting();
        if (!isMarkedDirty) {
            barrier.writeLock().lock();
            try {
                state.checkWriting();
                if (!isMarkedDirty) {
                    writeAndSync(volume::markDirty);
                    isMarkedDirty = true;
                }
            } finally {
                barrier.writeLock().unlock();
            }
        }
    }

    private <T> T sharingBarrier(IOSupplier<T> operation) throws IOException {
        if (barrier.isWriteLocked() || barrier.hasQueuedThreads()) {
            options.beforeBlocking().run();
        }
        barrier.readLock().lock();
        try {
            state.checkWriting();
            timer.onChange();
            return operation.get();
        } finally {
            barrier.readLock().unlock();
        }
    }

    private void commit() throws IOException {
        options.beforeBlocking().run();
        if (data.unsynced() > MAX_UNSYNCED_AT_BARRIER) {
            data.sync();
        }
        barrier.writeLock().lock();
        try {
            if (state.mayCommit()) {
                operations.set(0);
                runPhases(locked(() -> new OrderedCommit(volume, allocator(), nodes)));
                neededForDatasync = false;
            }
        } catch (IOException | RuntimeException | Error e) {
            state.stop(e, WriteState.Stage.ENDED);
            throw e;
        } finally {
            barrier.writeLock().unlock();
        }
    }

    /** The sync after the first phase takes the files' data too. */
    private void runPhases(OrderedCommit commit) throws IOException {
        for (IORunnable phase : commit.phases()) {
            boolean wrote = locked(() -> {
                phase.run();
                return commit.flush();
            });
            if (wrote || data.unsynced() > 0) {
                data.syncBy(volume.heap().volume()::sync);
            }
        }
        runLocked(commit::finish);
    }

    private void writeAndSync(IORunnable writing) throws IOException {
        data.syncBy(() -> {
            runLocked(writing);
            volume.heap().volume().sync();
        });
    }

    private void onTimer() {
        try {
            if (state.isWriting()) {
                commit();
            } else {
                close();
            }
        } catch (IOException | RuntimeException | Error e) {
            // The WriteState has it, and the next fsync and the end of the mount report it.
        }
    }
}
