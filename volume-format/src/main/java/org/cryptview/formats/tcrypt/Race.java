package org.cryptview.formats.tcrypt;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Secret;
import org.cryptview.error.ContainerException;
import org.jspecify.annotations.Nullable;

/**
 * Runs attempts on all cores until one has a result. A derivation cannot be interrupted, so one that is under way then
 * ends in the background, and its result is closed.
 */
final class Race {
    /** Empty means that the secret does not fit. */
    interface Attempt {
        String name();

        Optional<Unlocked> run(Secret secret) throws IOException;
    }

    private final Consumer<String> progress;
    private final int total;
    private final Queue<Attempt> waiting = new ArrayDeque<>();
    private final List<String> running = new ArrayList<>();
    private int done;
    private @Nullable Unlocked winner;
    private @Nullable Throwable failure;
    private boolean over;

    /** The secret fits, and yet there is no result. Nothing else then needs to be tried. */
    static final class Refusal extends IOException {
        private static final long serialVersionUID = 1L;

        Refusal(ContainerException reason) {
            super(reason);
        }
    }

    private Race(int total, Consumer<String> progress) {
        this.total = total;
        this.progress = progress;
    }

    /**
     * A heat starts only once the one before has ended, so that costly attempts do not slow the likely ones.
     *
     * @throws IOException that of an attempt, if no other has a result: a secret is wrong only once all have run
     */
    static Optional<Unlocked> run(List<List<Attempt>> heats, Secret secret, Consumer<String> progress)
            throws IOException {
        Race race = new Race(heats.stream().mapToInt(List::size).sum(), progress);
        try {
            return race.result(heats, secret);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("the search for the header was interrupted");
        } finally {
            progress.accept("");
        }
    }

    private synchronized Optional<Unlocked> result(List<List<Attempt>> heats, Secret secret)
            throws IOException, InterruptedException {
        try {
            for (List<Attempt> heat : heats) {
                waiting.addAll(heat);
                while (!isDecided() && !(waiting.isEmpty() && running.isEmpty())) {
                    while (!waiting.isEmpty()
                            && running.size() < Runtime.getRuntime().availableProcessors()) {
                        start(waiting.remove(), secret.copy());
                    }
                    progress.accept("Trying " + String.join(", ", running) + " (" + done + " of " + total + " done)");
                    wait();
                }
            }
        } finally {
            over = true;
        }
        if (winner != null || failure == null) {
            return Optional.ofNullable(winner);
        }
        Throwable cause = failure instanceof Refusal ? failure.getCause() : failure;
        throw cause instanceof IOException known ? known : new IOException(cause);
    }

    private boolean isDecided() {
        return winner != null || failure instanceof Refusal;
    }

    private void start(Attempt attempt, Secret own) {
        running.add(attempt.name());
        Thread thread = new Thread(
                () -> {
                    try (own) {
                        finish(attempt, attempt.run(own), null);
                    } catch (Throwable e) {
                        finish(attempt, Optional.empty(), e);
                    }
                },
                "header search");
        thread.setDaemon(true);
        thread.start();
    }

    private synchronized void finish(Attempt attempt, Optional<Unlocked> result, @Nullable Throwable thrown) {
        running.remove(attempt.name());
        done++;
        if (over || winner != null) {
            result.ifPresent(Unlocked::close);
        } else {
            winner = result.orElse(null);
        }
        if (failure == null || thrown instanceof Refusal) {
            failure = thrown;
        }
        notifyAll();
    }
}
