package org.cryptview.mount.fuse.kernel;

/**
 * One thread's wait for the next request. A program that asks one thing after another sends its next request within microseconds, and a
 * core that has gone to sleep meanwhile takes longer to wake than the request takes to answer. So the thread watches the queue for a moment
 * before it sleeps, for as long as requests do follow each other that closely.
 */
final class BriefPolling {
    private static final long LONGEST_NANOS = 50_000;

    private boolean lastCameSoon;

    /** As {@link RequestSource.Receiver#receive}. */
    @SuppressWarnings("ThreadPriorityCheck")
    int receive(RequestSource.Receiver receiver) {
        long start = System.nanoTime();
        while (lastCameSoon && !receiver.isMoreWaiting() && System.nanoTime() - start < LONGEST_NANOS) {
            // The caller may be waiting for this very core.
            Thread.yield();
        }
        int length = receiver.receive();
        lastCameSoon = System.nanoTime() - start < 2 * LONGEST_NANOS;
        return length;
    }
}
