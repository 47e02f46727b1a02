package org.cryptview.os.process;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** While it is open, Ctrl-C and SIGTERM do not end the process at once, but ask its work to stop. */
public final class StopSignal implements AutoCloseable {
    /** Work that hangs, as on a server that is gone, must not make the process immortal. */
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final Thread hook = new Thread(this::holdOffTheEnd);
    private final CompletableFuture<Void> arrival = new CompletableFuture<>();

    public StopSignal() {
        Runtime.getRuntime().addShutdownHook(hook);
    }

    public boolean hasCome() {
        return arrival.isDone();
    }

    public CompletableFuture<Void> arrival() {
        return arrival;
    }

    /** The main thread halts the process, with its own exit code, as soon as it has reported. */
    private void holdOffTheEnd() {
        arrival.complete(null);
        try {
            Thread.sleep(PATIENCE.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException isRunning) {
            arrival.complete(null);
        }
    }
}
