package org.cryptview.crypto.sector;

import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Spreads numbered shares of work over the cores. Unlike a parallel stream, it goes on alone where no thread can be
 * started, and no share runs once it has returned or thrown, when the buffers are somebody else's.
 */
final class Shares {
    private final int count;
    private final IntConsumer work;
    private final AtomicInteger next = new AtomicInteger();
    private final Semaphore done = new Semaphore(0);
    private volatile @Nullable Throwable failure;

    Shares(int count, IntConsumer work) {
        this.count = count;
        this.work = work;
    }

    /** Takes shares itself, beside so many helpers at most. */
    void run(Executor pool, int helpers) {
        int left = Math.min(helpers, count - 1);
        while (left > 0 && tryToStartHelper(pool)) {
            left--;
        }
        take();
        done.acquireUninterruptibly(count);
        Throwable thrown = failure;
        if (thrown instanceof Error error) {
            throw error;
        }
        if (thrown instanceof RuntimeException exception) {
            throw exception;
        }
    }

    private boolean tryToStartHelper(Executor pool) {
        try {
            pool.execute(this::take);
            return true;
        } catch (OutOfMemoryError | RejectedExecutionException noThread) {
            return false;
        }
    }

    private void take() {
        for (int share = next.getAndIncrement(); share < count; share = next.getAndIncrement()) {
            try {
                work.accept(share);
            } catch (RuntimeException | Error e) {
                failure = e;
            } finally {
                done.release();
            }
        }
    }
}
