package org.cryptview.ext4;

import java.io.IOException;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.apache.commons.io.function.IOFunction;
import org.apache.commons.io.function.IORunnable;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.ext4.api.RefusedException;
import org.cryptview.ext4.journal.CommitLog;
import org.cryptview.ext4.library.ExtSuperblock;
import org.cryptview.ext4.library.Feature;
import org.cryptview.os.posix.Errno;
import org.cryptview.storage.Storage;

/**
 * Groups operations into transactions, commits those, and stops all writing after a failure, as errors=remount-ro does.
 *
 * <p>There are two locks, taken in this order. The gate is shared by the operations that change something, and a commit has
 * it alone, so that it falls between operations. The library's lock guards the {@link ExtStructures}. It is not held while
 * a file's data or a commit is written, so readers wait for neither.
 */
final class Transactions {
    private static final long MUCH_DATA = 1 << 20;

    /** A run of fsyncs changes the same few blocks again and again. So many wait for the timer to be written in place. */
    private static final int FEW_BLOCKS = 64;

    private static final int RETRIES_WHEN_FULL = 3;

    /** Time for a thread that waits for the library's lock to wake and take it. */
    private static final long NANOS_TO_WAKE = 50_000;

    final FileData data;
    final PendingDeletions deletions;

    private final Storage volume;
    private final ExtStructures structures;
    private final CommitLog log;
    private final WriteState state;
    private final ExtFileSystem.Options options;
    private final boolean wasClean;
    private final ReentrantReadWriteLock gate = new ReentrantReadWriteLock();
    private final ReentrantLock library = new ReentrantLock();
    private final CommitTimer timer = new CommitTimer(this::commitUnasked);
    private final AtomicLong commits = new AtomicLong();

    /** Whether the running transaction has more than the times of overwritten files. */
    private volatile boolean hasMoreThanTimes;

    private volatile int size;

    /** Marks a writable file system as in use. */
    Transactions(Storage volume, ExtStructures structures, CommitLog log, ExtFileSystem.Options options)
            throws IOException {
        this.volume = volume;
        this.structures = structures;
        this.log = log;
        this.options = options;
        this.wasClean = structures.superblock.isClean();
        this.state = new WriteState(options, timer::noteChange);
        this.data = new FileData(volume, state, options.beforeWaiting());
        this.deletions = new PendingDeletions(options.beforeWaiting());
        if (options.writable()) {
            writeMark(structures.superblock, true);
            log.begin();
            timer.start();
        }
    }

    /** Why a writable file system has stopped writing. */
    Optional<IOException> failure() {
        return state.failure();
    }

    /** Runs a step that uses the structures. It may change them only within {@link #during}. */
    <T> T locked(IOSupplier<T> step) throws IOException {
        library.lock();
        long before = structures.changes();
        try {
            return step.get();
        } catch (RefusedException refusal) {
            throw refusal;
        } catch (IOException | RuntimeException | Error e) {
            state.stop(e, structures.changes() == before ? WriteState.Stage.STOPPED : WriteState.Stage.ABANDONED);
            throw e;
        } finally {
            size = structures.transactionSize();
            library.unlock();
        }
    }

    /** Runs one step as a whole operation. */
    <T> T change(IOSupplier<T> step) throws IOException {
        return during(() -> {
            noteMoreThanTimes();
            return locked(step);
        });
    }

    /** The same for one that has no result. */
    void apply(IORunnable step) throws IOException {
        change(() -> {
            step.run();
            return true;
        });
    }

    /**
     * Runs long work on a range of blocks, in steps that are each a whole operation and return where to go on. Other
     * requests go on between them.
     */
    void changeInSteps(long from, long to, IOFunction<Long, Long> step) throws IOException {
        for (long next = from; next < to; ) {
            long start = next;
            next = change(() -> step.apply(start));
            if (next < to) {
                options.beforeWaiting().run();
                // The lock is not fair: we would take it again before any thread that waits for it has woken.
                LockSupport.parkNanos(library.hasQueuedThreads() ? NANOS_TO_WAKE : 0);
            }
        }
    }

    /** Runs an operation within one transaction. If it finds no room that a commit would make, it is run again. */
    <T> T during(IOSupplier<T> operation) throws IOException {
        for (int retries = 0; ; retries++) {
            if (size >= log.comfortableSize() && state.isWriting()) {
                commit();
            }
            long releasesBefore = releases();
            try {
                T result = inGate(operation);
                if (options.synchronous()) {
                    sync(true);
                }
                return result;
            } catch (RefusedException refusal) {
                if (refusal.errno() != Errno.ENOSPC || retries == RETRIES_WHEN_FULL || !makeRoom(releasesBefore)) {
                    throw refusal;
                }
            }
        }
    }

    void noteMoreThanTimes() {
        hasMoreThanTimes = true;
    }

    void sync(boolean withTimes) throws IOException {
        if (withTimes || hasMoreThanTimes) {
            commit();
        } else {
            options.beforeWaiting().run();
            data.sync();
        }
        if (state.hasLostChanges()) {
            throw new RefusedException(Errno.EIO);
        }
    }

    /** Commits, and runs an action while nothing changes. */
    <T> T whileQuiet(IOSupplier<T> action) throws IOException {
        syncIfMuchData();
        gate.writeLock().lock();
        try {
            state.checkWriting();
            commit();
            return action.get();
        } finally {
            gate.writeLock().unlock();
        }
    }

    /** Commits what can be, empties the journal, and marks the file system as not in use. Damage is recorded for e2fsck. */
    void end() throws IOException {
        timer.end();
        data.awaitWriteback();
        gate.writeLock().lock();
        try {
            commit();
            if (!state.hasEnded()) {
                log.end();
                locked(() -> writeMark(ExtSuperblock.read(volume), false));
            }
        } catch (IOException | RuntimeException e) {
            state.stop(e, WriteState.Stage.ENDED);
            throw e;
        } finally {
            state.end();
            gate.writeLock().unlock();
        }
    }

    private <T> T inGate(IOSupplier<T> operation) throws IOException {
        if (gate.isWriteLocked() || gate.hasQueuedThreads()) {
            options.beforeWaiting().run();
        }
        gate.readLock().lock();
        try {
            state.checkWriting();
            timer.noteChange();
            return operation.get();
        } finally {
            gate.readLock().unlock();
        }
    }

    /** Returns whether there may be more room now. Another thread may have made it. */
    private boolean makeRoom(long releasesBefore) throws IOException {
        deletions.await();
        if (locked(structures.blockAllocator::hasFreedBlocks)) {
            commit();
        }
        return releases() != releasesBefore;
    }

    /** A number that grows whenever inodes or blocks may have become free. */
    private long releases() {
        return commits.get() + deletions.ended();
    }

    /** Changes go on meanwhile, and the commit that follows holds them up only briefly. */
    private void syncIfMuchData() throws IOException {
        if (data.unsynced() > MUCH_DATA) {
            data.sync();
        }
    }

    private void commit() throws IOException {
        options.beforeWaiting().run();
        syncIfMuchData();
        gate.writeLock().lock();
        try {
            if (state.mayCommit() && size > 0) {
                commitRunning();
            } else if (data.unsynced() > 0) {
                data.sync();
            }
        } finally {
            gate.writeLock().unlock();
        }
    }

    private void commitRunning() throws IOException {
        try {
            commits.incrementAndGet();
            Set<Long> freedMetadata = locked(structures.blockAllocator::releaseFreedBlocks);
            SortedMap<Long, byte[]> blocks = locked(() -> {
                structures.groups.store();
                structures.handle.storeSuperblock();
                return structures.handle.blocks().changed();
            });
            data.syncBy(() -> log.commit(blocks, freedMetadata));
            hasMoreThanTimes = false;
            if (locked(structures.handle.blocks()::markCommitted) > FEW_BLOCKS) {
                place();
            }
        } catch (IOException | RuntimeException | Error e) {
            state.stop(e, WriteState.Stage.ENDED);
            throw e;
        }
    }

    private boolean place() throws IOException {
        try {
            log.place();
        } catch (IOException | RuntimeException e) {
            state.stop(e, WriteState.Stage.ENDED);
            throw e;
        }
        return locked(() -> {
            structures.handle.blocks().markPlaced();
            return true;
        });
    }

    private void commitUnasked() {
        try {
            if (state.isWriting()) {
                whileQuiet(this::place);
            } else {
                end();
            }
        } catch (IOException | RuntimeException | Error e) {
            // It has been noted as the failure, which the next fsync and the end of the mount report.
        }
    }

    /** With a journal, the mark says that it may need a replay. Without, it says that the file system is not clean. */
    private boolean writeMark(ExtSuperblock superblock, boolean inUse) throws IOException {
        boolean journalled = superblock.has(Feature.HAS_JOURNAL);
        superblock.set(Feature.NEEDS_RECOVERY, inUse && journalled);
        superblock.setState(wasClean && (journalled || !inUse), state.hasMetDamage());
        structures.handle.writeSuperblockNow(superblock);
        return inUse;
    }
}
