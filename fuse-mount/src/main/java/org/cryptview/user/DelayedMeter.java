package org.cryptview.user;

import java.time.Duration;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Shows a bar only once the work has turned out to be long, so that a quick command prints nothing. */
public final class DelayedMeter implements ProgressMeter {
    private static final Duration DELAY = Duration.ofSeconds(1);

    private final Supplier<ProgressMeter> bar;
    private final long start = System.nanoTime();
    private long done;
    private @Nullable ProgressMeter shown;

    public DelayedMeter(User user, String task, OptionalLong totalBytes) {
        this(user, task, totalBytes, true);
    }

    /** It is not wanted where the results go to the same terminal. */
    public DelayedMeter(User user, String task, OptionalLong totalBytes, boolean wanted) {
        this.bar = () -> wanted ? user.meter(task, totalBytes) : bytes -> {};
    }

    @Override
    public synchronized void add(long bytes) {
        done += bytes;
        if (shown != null) {
            shown.add(bytes);
        } else if (System.nanoTime() - start > DELAY.toNanos()) {
            shown = bar.get();
            shown.add(done);
        }
    }

    @Override
    public synchronized void close() {
        if (shown != null) {
            shown.close();
        }
    }
}
