package org.cryptview.os.waiting;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/** For system calls that may hang and cannot be interrupted, such as an access to a mount whose server has stopped. */
public final class TimeLimit {
    private static final Executor THREADS = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "time-limited");
        thread.setDaemon(true);
        return thread;
    });

    private TimeLimit() {}

    /** Asks on another thread. After the limit it returns {@code ifLate}, and leaves that thread behind. */
    public static <T> T ask(Duration limit, Supplier<T> question, T ifLate) {
        return CompletableFuture.supplyAsync(question, THREADS)
                .completeOnTimeout(ifLate, limit.toMillis(), MILLISECONDS)
                .join();
    }
}
