package org.cryptview.fs.writeback;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.function.IORunnable;

/** Does work that no request should wait for, one piece after another. Its thread lives only while there is some. */
public final class BackgroundWorker {
    private final ThreadPoolExecutor executor;

    public BackgroundWorker(String name) {
        this.executor = new ThreadPoolExecutor(1, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> {
            Thread thread = new Thread(task, name);
            thread.setDaemon(true);
            return thread;
        });
        executor.allowCoreThreadTimeOut(true);
    }

    /** The result tells whether it has succeeded. Why it has not is for the work itself to tell the {@link WriteState}. */
    public CompletableFuture<Boolean> submit(IORunnable work) {
        try {
            return CompletableFuture.supplyAsync(() -> succeeds(work), executor);
        } catch (OutOfMemoryError noThread) {
            return CompletableFuture.completedFuture(succeeds(work));
        }
    }

    private static boolean succeeds(IORunnable work) {
        try {
            work.run();
            return true;
        } catch (IOException | RuntimeException | Error e) {
            return false;
        }
    }
}
