package org.cryptview.reencryption;

import java.io.InterruptedIOException;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;

/** A thread for each core. Closing waits for the work that they were given, so that its keys can be wiped afterwards. */
public final class WorkerThreads implements Executor, AutoCloseable {
    private final ForkJoinPool pool = new ForkJoinPool();

    @Override
    public void execute(Runnable work) {
        pool.execute(work);
    }

    @Override
    public void close() throws InterruptedIOException {
        pool.shutdown();
        try {
            pool.awaitTermination(Long.MAX_VALUE, TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("the re-encryption was interrupted");
        }
    }
}
