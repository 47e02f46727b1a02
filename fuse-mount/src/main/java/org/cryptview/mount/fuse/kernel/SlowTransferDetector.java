package org.cryptview.mount.fuse.kernel;

/** Times reads and writes, and tells the {@link LeaderFollowersPool} when the next is likely to block, or to take a core. */
public final class SlowTransferDetector {
    /** A request that takes this long, and so much for each byte on top, is slow. The next is likely to be too. */
    private static final long SLOW_NANOS = 50_000;

    /** Well above what a cipher takes on a busy core. Otherwise each thread that is added would make the others seem slow. */
    private static final long SLOW_NANOS_A_BYTE = 4;

    /** This much takes longer than waking another thread does. */
    private static final int LARGE = 64 * 1024;

    private volatile boolean lastWasSlow;

    /** Returns what {@link #end} takes. */
    public long begin(int bytes) {
        if (lastWasSlow) {
            LeaderFollowersPool.beforeBlocking();
        } else if (bytes >= LARGE) {
            LeaderFollowersPool.reportLoad();
        }
        return System.nanoTime();
    }

    public void end(long start, int bytes) {
        lastWasSlow = System.nanoTime() - start > SLOW_NANOS + bytes * SLOW_NANOS_A_BYTE;
    }
}
