package org.cryptview.fs.writeback;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The files that have no name, and whose room is not free yet. Whoever needs room waits for them.
 *
 * <p>The kernel gives its reference to a file back in a message of its own, which rm does not wait for, and which later
 * requests overtake. Nor does it tell us whether the file is still open. So we wait a moment for that message, and then
 * take the file to be open.
 */
public final class PendingDeletions {
    private static final long WAIT_AFTER_UNLINK = Duration.ofMillis(250).toNanos();

    /** For a file that has lost its name long ago, and may just have been closed. */
    private static final long SHORTEST_WAIT = Duration.ofMillis(2).toNanos();

    private final Runnable beforeBlocking;
    private final Map<Long, Deletion> byNumber = new ConcurrentHashMap<>();
    private final AtomicLong completedCount = new AtomicLong();

    /** That of one file. Its number may be another's before it is told to end. */
    public final class Deletion {
        private final long number;
        private final long expectedBy = System.nanoTime() + WAIT_AFTER_UNLINK;
        private final CountDownLatch begun = new CountDownLatch(1);
        private final CompletableFuture<Boolean> done = new CompletableFuture<>();

        private Deletion(long number) {
            this.number = number;
        }

        @SuppressWarnings("FutureReturnValueIgnored")
        public void endAfter(CompletableFuture<Boolean> work) {
            work.thenRun(() -> {
                completedCount.incrementAndGet();
                byNumber.remove(number, this);
                done.complete(true);
            });
        }

        private void await(long earliestEnd) {
            long now = System.nanoTime();
            long patience = Math.max(expectedBy - now, earliestEnd - now);
            try {
                if (begun.await(patience, TimeUnit.NANOSECONDS)) {
                    done.join();
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }

    public PendingDeletions(Runnable beforeBlocking) {
        this.beforeBlocking = beforeBlocking;
    }

    /** For a file that has lost its last name, or is made without one. */
    public void expect(long number) {
        byNumber.put(number, new Deletion(number));
    }

    /** For one that has got a name after all. */
    public void cancel(long number) {
        byNumber.remove(number);
    }

    /** For one that has lost its last reference too. */
    public Deletion begin(long number) {
        Deletion deletion = byNumber.computeIfAbsent(number, Deletion::new);
        deletion.begun.countDown();
        return deletion;
    }

    /** A number that grows with each one that ends. */
    public long completedCount() {
        return completedCount.get();
    }

    /** Returns once the room of every file is free, but for those that seem to be open. */
    public void await() {
        if (!byNumber.isEmpty()) {
            beforeBlocking.run();
            long earliestEnd = System.nanoTime() + SHORTEST_WAIT;
            List.copyOf(byNumber.values()).forEach(deletion -> deletion.await(earliestEnd));
        }
    }

    /** The same, with no wait for those that have not begun. */
    public void awaitBegun() {
        byNumber.values().stream()
                .filter(deletion -> deletion.begun.getCount() == 0)
                .forEach(deletion -> deletion.done.join());
    }
}
