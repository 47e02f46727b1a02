package org.cryptview.fs.writeback;

import java.util.Optional;
import java.util.function.Consumer;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.jspecify.annotations.Nullable;

/** Whether a file system still writes, and if not, why. As with errors=remount-ro, the first failure ends it for good. */
public final class WriteState {
    /** Each is worse than the one before. */
    public enum Stage {
        WRITING,
        /** A failure came between changes. What was done before it can still be committed. */
        STOPPED,
        /** An operation failed halfway. Its transaction is dropped, and the disk keeps the last one. */
        ABANDONED,
        /** Nothing more is written. After a failed commit, the disk is left as after a crash. */
        ENDED
    }

    private final Consumer<Throwable> onStop;
    private final Runnable onFailure;
    private volatile Stage stage;
    private volatile @Nullable Throwable failure;
    private volatile boolean metDamage;
    private volatile boolean lostChanges;

    public WriteState(boolean writable, Consumer<Throwable> onStop, Runnable onFailure) {
        this.stage = writable ? Stage.WRITING : Stage.ENDED;
        this.onStop = onStop;
        this.onFailure = onFailure;
    }

    /** The caller is told last, since a log needs memory and a disk, and so may fail as well. */
    public synchronized void stop(Throwable cause, Stage next) {
        if (hasEnded()) {
            return;
        }
        stage = next.compareTo(stage) > 0 ? next : stage;
        metDamage |= cause instanceof CorruptionException;
        lostChanges |= next != Stage.STOPPED;
        boolean first = failure == null;
        failure = first ? cause : failure;
        onFailure.run();
        try {
            if (first) {
                onStop.accept(cause);
            }
        } catch (RuntimeException | Error alsoFailed) {
            // The caller goes on to throw the cause, which matters more.
        }
    }

    public synchronized void end() {
        stage = Stage.ENDED;
    }

    public void checkWriting() throws RefusedException {
        if (!isWriting()) {
            throw new RefusedException(Refusal.EROFS);
        }
    }

    /** Refuses if something that was acknowledged will never be committed. */
    public void checkNothingLost() throws RefusedException {
        if (lostChanges) {
            throw new RefusedException(Refusal.EIO);
        }
    }

    public boolean isWriting() {
        return stage == Stage.WRITING;
    }

    public boolean mayCommit() {
        return stage.compareTo(Stage.STOPPED) <= 0;
    }

    public boolean hasEnded() {
        return stage == Stage.ENDED;
    }

    public Optional<Throwable> failure() {
        return Optional.ofNullable(failure);
    }

    public boolean hasMetDamage() {
        return metDamage;
    }
}
