package org.cryptview.fs.writeback;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/** Has changes committed without an fsync: soon after they end, and well within five seconds if they go on. */
public final class CommitTimer {
    /** Linux tells FUSE nothing of sync(1), so the pause after the last change is short. */
    private static final long QUIET = Duration.ofMillis(500).toNanos();

    /** This leaves the disk time to do the commit. */
    private static final long LONGEST = Duration.ofSeconds(3).toNanos();

    private final Thread thread;
    private final AtomicBoolean waiting = new AtomicBoolean();
    private volatile long lastChange;
    private volatile boolean ended;

    public CommitTimer(Runnable commit) {
        this.thread = new Thread(() -> run(commit), "fs-commit");
        thread.setDaemon(true);
    }

    public void start() {
        thread.start();
    }

    public void onChange() {
        lastChange = System.nanoTime();
        if (!waiting.getAndSet(true)) {
            LockSupport.unpark(thread);
        }
    }

    /** A commit that is under way goes on. */
    public void end() {
        ended = true;
        LockSupport.unpark(thread);
    }

    /** While nothing changes, the thread never wakes. */
    private void run(Runnable commit) {
        while (!ended) {
            if (!waiting.get()) {
                LockSupport.park();
                continue;
            }
            long first = System.nanoTime();
            for (long pause = QUIET; pause > 0 && !ended; ) {
                LockSupport.parkNanos(pause);
                long now = System.nanoTime();
                pause = Math.min(lastChange + QUIET - now, first + LONGEST - now);
            }
            waiting.set(false);
            commit.run();
        }
    }
}
