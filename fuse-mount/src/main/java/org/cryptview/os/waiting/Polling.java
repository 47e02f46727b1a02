package org.cryptview.os.waiting;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.apache.commons.io.function.IOSupplier;

/** Waits for things that give no signal. */
public final class Polling {
    private static final long LONGEST_PAUSE = Duration.ofMillis(100).toNanos();

    private Polling() {}

    /** Looks ever less often, and returns whether the condition came to hold in time. */
    public static boolean until(Duration limit, IOSupplier<Boolean> condition) throws IOException {
        long start = System.nanoTime();
        while (!condition.get()) {
            long waited = System.nanoTime() - start;
            if (waited > limit.toNanos()) {
                return false;
            }
            LockSupport.parkNanos(Math.min(LONGEST_PAUSE, 1_000_000 + waited / 4));
        }
        return true;
    }

    /** For waits that giving up would not help, such as for a slow disk. */
    public static void until(IOSupplier<Boolean> condition) throws IOException {
        until(Duration.ofNanos(Long.MAX_VALUE), condition);
    }
}
