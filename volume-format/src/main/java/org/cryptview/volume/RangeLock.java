package org.cryptview.volume;

import java.util.ArrayList;
import java.util.List;

/**
 * Lets a range of the volume have many readers or one writer, in the order of their arrival.
 *
 * <p>Ranges must cover whole sectors. A write of part of a sector reads, decrypts, patches, encrypts and writes it
 * back, so every other access to that sector has to wait, even one that touches none of the same bytes.
 */
final class RangeLock {
    /** Holders and waiters, oldest first. Guarded by {@code this}. */
    private final List<Hold> queue = new ArrayList<>();

    /** Waits for its turn. An interrupt does not end the wait, and is kept for the caller. */
    synchronized Hold acquire(long from, long to, boolean exclusive) {
        Hold hold = new Hold(from, to, exclusive);
        queue.add(hold);
        boolean interrupted = false;
        while (mustWait(hold)) {
            try {
                wait();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return hold;
    }

    synchronized void release(Hold hold) {
        queue.remove(hold);
        if (!queue.isEmpty()) {
            notifyAll();
        }
    }

    private boolean mustWait(Hold hold) {
        for (int i = 0; queue.get(i) != hold; i++) {
            if (queue.get(i).conflictsWith(hold)) {
                return true;
            }
        }
        return false;
    }

    /** Not a record: two holds on the same range are different holds. */
    static final class Hold {
        private final long from;
        private final long to;
        private final boolean exclusive;

        private Hold(long from, long to, boolean exclusive) {
            this.from = from;
            this.to = to;
            this.exclusive = exclusive;
        }

        private boolean conflictsWith(Hold other) {
            return (exclusive || other.exclusive) && from < other.to && other.from < to;
        }
    }
}
