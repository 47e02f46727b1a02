package org.cryptview.fs.ext4;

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
final class PendingDeletions {
    private static final long WAIT_AFTER_UNLINK = Duration.ofMillis(250).toNanos();

    /** For a file that has lost its name long ago, and may just have been closed. */
    private static final long SHORTEST_WAIT = Duration.ofMillis(2).toNanos();

    private final Runnable beforeBlocking;
    private final Map<Integer, Deletion> byInode = new ConcurrentHashMap<>();
    private final AtomicLong completedCount = new AtomicLong();

    /** That of one file. Its inode may be another's before it is told to end. */
    final class Deletion {
        private final int inode;
        private final long expectedBy = System.nanoTime() + WAIT_AFTER_UNLINK;
        private final CountDownLatch begun = new CountDownLatch(1);
        private final CompletableFuture<Boolean> done = new CompletableFuture<>();

        private Deletion(int inode) {
            this.inode = inode;
        }

        @SuppressWarnings("FutureReturnValueIgnored")
        void endAfter(CompletableFuture<Boolean> work) {
            work.thenRun(() -> {
                completedCount.incrementAndGet();
                byInode.remove(inode, this);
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

    PendingDeletions(Runnable beforeBlocking) {
        this.beforeBlocking = beforeBlocking;
    }

    /** For a file that has lost its last name, or is made without one. */
    void expect(int inode) {
        byInode.put(inode, new Deletion(inode));
    }

    /** For one that has got a name after all. */
    void cancel(int inode) {
        byInode.remove(inode);
    }

    /** For one that has lost its last reference too. */
    Deletion begin(int inode) {
        Deletion deletion = byInode.computeIfAbsent(inode, Deletion::new);
        deletion.begun.countDown();
        return deletion;
    }

    /** A number that grows with each one that ends. */
    long completedCount() {
        return completedCount.get();
    }

    /** Returns once the room of every file is free, but for those that seem to be open. */
    void await() {
        if (!byInode.isEmpty()) {
            beforeBlocking.run();
            long earliestEnd = System.nanoTime() + SHORTEST_WAIT;
            List.copyOf(byInode.values()).forEach(deletion -> deletion.await(earliestEnd));
        }
    }

    /** The same, with no wait for those that have not begun. */
    void awaitBegun() {
        byInode.values().stream()
                .filter(deletion -> deletion.begun.getCount() == 0)
                .forEach(deletion -> deletion.done.join());
    }
}
