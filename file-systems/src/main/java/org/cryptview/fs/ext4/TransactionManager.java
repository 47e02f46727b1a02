package org.cryptview.fs.ext4;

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
import org.cryptview.fs.ext4.journal.CommitLog;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.writeback.CommitTimer;
import org.cryptview.fs.writeback.FileData;
import org.cryptview.fs.writeback.PendingDeletions;
import org.cryptview.fs.writeback.WriteState;
import org.cryptview.storage.Storage;

/**
 * Does for our driver what jbd2's transaction code does for Linux's.
 *
 * <p>There is one <em>running transaction</em>: the metadata blocks that have changed in memory. Each change is made within a
 * <em>handle</em>, and all that a handle changes goes into the same transaction. A <em>commit</em> raises the <em>barrier</em>,
 * which waits for the open handles and keeps new ones out, and writes the transaction to the {@link CommitLog}. A
 * <em>checkpoint</em> later writes the committed blocks in place. Unlike in jbd2, no transaction runs while another commits.
 *
 * <p>There are two locks, taken in this order. The barrier is shared by the handles, and a commit has it alone. The library's
 * lock guards the {@link ExtStructures}, since libext2fs is for one thread at a time. Readers take only that one, and it is not
 * held while a file's data or a commit is written, so they wait for neither. The barrier cannot be upgraded, so
 * nothing may commit from within a handle.
 *
 * <p>A failure of a locked step, a commit or a checkpoint stops all writing, as errors=remount-ro does, while reading goes on.
 * The {@link WriteState} then has one of three stages:
 *
 * <ul>
 *   <li>STOPPED: the step had changed nothing. The running transaction is still committed, and closing is as usual.
 *   <li>ABANDONED: it had. The running transaction is dropped, and each sync fails. Closing keeps the last commit.
 *   <li>ENDED: the log has failed. Nothing more is written, and the in-use mark stays, so that the next mount recovers.
 * </ul>
 */
final class TransactionManager {
    /** More unsynced file data than this is synced before the barrier is raised, so that handles do not wait for all of it. */
    private static final long MAX_UNSYNCED_AT_BARRIER = 1 << 20;

    /** A run of fsyncs changes the same few blocks again and again, so up to so many are checkpointed only by the timer. */
    private static final int MAX_BLOCKS_AWAITING_CHECKPOINT = 64;

    private static final int RETRIES_AFTER_ENOSPC = 3;

    /** Time for a thread that waits for the library's lock to wake and take it. */
    private static final long NANOS_TO_WAKE = 50_000;

    final FileData data;
    final PendingDeletions deletions;

    private final Storage volume;
    private final ExtStructures structures;
    private final CommitLog log;
    private final WriteState state;
    private final OpenOptions options;
    private final boolean wasClean;
    private final ReentrantReadWriteLock barrier = new ReentrantReadWriteLock();
    private final ReentrantLock libraryLock = new ReentrantLock();
    private final CommitTimer timer = new CommitTimer(this::onTimer);
    private final AtomicLong commits = new AtomicLong();

    /** Whether {@link #datasync} must commit the running transaction. It need not if that has only the times of overwritten files. */
    private volatile boolean neededForDatasync;

    /** The size of the running transaction, kept here to be read without the library's lock. */
    private volatile int runningBlocks;

    /** Marks a writable file system as in use. */
    TransactionManager(Storage volume, ExtStructures structures, CommitLog log, OpenOptions options)
            throws IOException {
        this.volume = volume;
        this.structures = structures;
        this.log = log;
        this.options = options;
        this.wasClean = structures.superblock.isClean();
        this.state = new WriteState(structures.filsys.isWritable(), options.onStop(), timer::onChange);
        this.data = new FileData(log.volumeForData(), state, options.beforeBlocking());
        this.deletions = new PendingDeletions(options.beforeBlocking());
        if (structures.filsys.isWritable()) {
            writeInUseMark(structures.superblock, true);
            log.begin();
            timer.start();
        }
    }

    Optional<Throwable> failure() {
        return state.failure();
    }

    /**
     * Runs a step under the library's lock. It may change the structures only if it is within a handle. Nothing is
     * rolled back, so a step that throws a {@link RefusedException} must leave them consistent, and be safe to run again.
     */
    <T> T locked(IOSupplier<T> step) throws IOException {
        libraryLock.lock();
        long before = structures.changes();
        try {
            return step.get();
        } catch (RefusedException refusal) {
            throw refusal;
        } catch (IOException | RuntimeException | Error e) {
            state.stop(e, structures.changes() == before ? WriteState.Stage.STOPPED : WriteState.Stage.ABANDONED);
            throw e;
        } finally {
            runningBlocks = structures.transactionSize();
            libraryLock.unlock();
        }
    }

    void runLocked(IORunnable step) throws IOException {
        locked(withoutResult(step));
    }

    /**
     * Runs an operation within a handle, as between jbd2_journal_start and jbd2_journal_stop. It takes the library's lock by
     * itself, for the steps that need it. After ENOSPC it is run again if a deletion or a commit has freed something.
     */
    <T> T inHandle(IOSupplier<T> operation) throws IOException {
        for (int retries = 0; ; retries++) {
            if (runningBlocks >= log.maxTransactionBlocks() && state.isWriting()) {
                commit();
            }
            long releasesBefore = releases();
            try {
                T result = sharingBarrier(operation);
                if (options.synchronous()) {
                    fsync();
                }
                return result;
            } catch (RefusedException refusal) {
                if (refusal.reason() != Refusal.ENOSPC
                        || retries == RETRIES_AFTER_ENOSPC
                        || !reclaimSpace(releasesBefore)) {
                    throw refusal;
                }
            }
        }
    }

    void runInHandle(IORunnable operation) throws IOException {
        inHandle(withoutResult(operation));
    }

    /** For an operation that changes only metadata: one step under the library's lock, in a handle of its own. */
    <T> T update(IOSupplier<T> step) throws IOException {
        return inHandle(() -> {
            markNeededForDatasync();
            return locked(step);
        });
    }

    void runUpdate(IORunnable step) throws IOException {
        update(withoutResult(step));
    }

    /**
     * Runs long work on a range of blocks as a series of {@linkplain #update updates}, each of which returns the block to go on
     * from. Other requests, and commits, come between them.
     */
    void updateInSteps(long from, long to, IOFunction<Long, Long> step) throws IOException {
        for (long next = from; next < to; ) {
            long start = next;
            next = update(() -> step.apply(start));
            if (next < to) {
                options.beforeBlocking().run();
                // The lock is not fair: we would take it again before any thread that waits for it has woken.
                LockSupport.parkNanos(libraryLock.hasQueuedThreads() ? NANOS_TO_WAKE : 0);
            }
        }
    }

    /** Called within a handle that changes more than a file's times. */
    void markNeededForDatasync() {
        neededForDatasync = true;
    }

    /** As fsync(2), for all files: syncs their data, and commits. It fails if any earlier change can no longer be committed. */
    void fsync() throws IOException {
        commit();
        state.checkNothingLost();
    }

    /** As fdatasync(2): the same, but without a commit that would save nothing but times. */
    void datasync() throws IOException {
        if (neededForDatasync || log.wouldUndoData()) {
            commit();
        } else {
            options.beforeBlocking().run();
            data.sync();
        }
        state.checkNothingLost();
    }

    /** Commits, and runs an action before the barrier is lowered, as under jbd2_journal_lock_updates. */
    <T> T commitAndKeepBarrier(IOSupplier<T> action) throws IOException {
        syncDataBeforeBarrier();
        barrier.writeLock().lock();
        try {
            state.checkWriting();
            commit();
            return action.get();
        } finally {
            barrier.writeLock().unlock();
        }
    }

    /** Commits what can be, empties the journal, and marks the file system as not in use. Corruption is recorded for e2fsck. */
    void close() throws IOException {
        timer.end();
        data.awaitWriteback();
        barrier.writeLock().lock();
        try {
            commit();
            if (!state.hasEnded()) {
                log.end();
                // The library's own superblock may hold changes of a transaction that was abandoned.
                runLocked(() -> writeInUseMark(ExtSuperblock.read(volume), false));
            }
        } catch (IOException | RuntimeException | Error e) {
            state.stop(e, WriteState.Stage.ENDED);
            throw e;
        } finally {
            state.end();
            barrier.writeLock().unlock();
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

    /** A freed block can be used only once its transaction is committed. Returns whether any thread may have freed something. */
    private boolean reclaimSpace(long releasesBefore) throws IOException {
        deletions.await();
        if (locked(structures.blockAllocator::hasFreedBlocks)) {
            commit();
        }
        return releases() != releasesBefore;
    }

    /** A number that grows whenever inodes or blocks may have become free. */
    private long releases() {
        return commits.get() + deletions.completedCount();
    }

    private void syncDataBeforeBarrier() throws IOException {
        if (data.unsynced() > MAX_UNSYNCED_AT_BARRIER) {
            data.sync();
        }
    }

    private void commit() throws IOException {
        options.beforeBlocking().run();
        syncDataBeforeBarrier();
        barrier.writeLock().lock();
        try {
            if (state.mayCommit() && runningBlocks > 0) {
                commitRunningTransaction();
            } else if (data.unsynced() > 0) {
                data.sync();
            }
        } finally {
            barrier.writeLock().unlock();
        }
    }

    /** The log sees to the files' data too, as data=ordered does, and {@link FileData} counts that as synced. */
    private void commitRunningTransaction() throws IOException {
        try {
            commits.incrementAndGet();
            Set<Long> freedMetadata = locked(structures.blockAllocator::releaseFreedBlocks);
            SortedMap<Long, byte[]> blocks = locked(() -> {
                structures.groups.store();
                structures.filsys.storeSuperblock();
                return structures.filsys.blocks().changed();
            });
            data.syncBy(() -> log.commit(blocks, freedMetadata));
            neededForDatasync = false;
            if (locked(structures.filsys.blocks()::markCommitted) > MAX_BLOCKS_AWAITING_CHECKPOINT) {
                checkpoint();
            }
        } catch (IOException | RuntimeException | Error e) {
            state.stop(e, WriteState.Stage.ENDED);
            throw e;
        }
    }

    /** Called with the barrier raised. */
    private void checkpoint() throws IOException {
        try {
            log.checkpoint();
        } catch (IOException | RuntimeException | Error e) {
            state.stop(e, WriteState.Stage.ENDED);
            throw e;
        }
        runLocked(structures.filsys.blocks()::markCheckpointed);
    }

    /** Runs soon after a change, to commit and checkpoint, and soon after a failure, to close without waiting for the unmount. */
    private void onTimer() {
        try {
            if (state.isWriting()) {
                commitAndKeepBarrier(withoutResult(this::checkpoint));
            } else {
                close();
            }
        } catch (IOException | RuntimeException | Error e) {
            // The WriteState has it, and the next fsync and the end of the mount report it.
        }
    }

    /** With a journal, the mark says that it may need a replay. Without, it says that the file system is not clean. */
    private void writeInUseMark(ExtSuperblock superblock, boolean inUse) throws IOException {
        boolean journalled = superblock.has(Feature.HAS_JOURNAL);
        superblock.set(Feature.NEEDS_RECOVERY, inUse && journalled);
        superblock.setState(/* clean= */ wasClean && (journalled || !inUse), /* errors= */ state.hasMetDamage());
        structures.filsys.writeSuperblockNow(superblock);
    }

    private static IOSupplier<Boolean> withoutResult(IORunnable action) {
        return () -> {
            action.run();
            return true;
        };
    }
}
