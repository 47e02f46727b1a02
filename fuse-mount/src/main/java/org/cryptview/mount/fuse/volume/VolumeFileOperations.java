package org.cryptview.mount.fuse.volume;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLong;
import org.cryptview.error.UnsupportedException;
import org.cryptview.mount.fuse.kernel.LeaderFollowersPool;
import org.cryptview.mount.fuse.kernel.SlowTransferDetector;
import org.cryptview.os.posix.Errno;
import org.cryptview.route.Plaintext;

/** The content of the one file. At its end it behaves as a disk does. */
final class VolumeFileOperations {
    /** FALLOC_FL_PUNCH_HOLE, which always comes with FALLOC_FL_KEEP_SIZE. */
    private static final int PUNCH_HOLE = 0x03;

    private static final long QUICK_NANOS = 1_000_000;

    private final Plaintext volume;
    private final AtomicLong failedWrites;
    private final SlowTransferDetector transfers;
    private final boolean writesAreCached;
    private volatile long leastLatency = QUICK_NANOS;

    VolumeFileOperations(Plaintext volume, AtomicLong failedWrites, boolean writesAreCached) {
        this.writesAreCached = writesAreCached;
        this.failedWrites = failedWrites;
        this.volume = volume;
        this.transfers = new SlowTransferDetector();
    }

    int read(long offset, ByteBuffer target) throws IOException {
        if (offset >= volume.size()) {
            return 0;
        }
        long start = transfers.begin(target.limit());
        volume.read(offset, upToTheEnd(offset, target));
        transfers.end(start, target.limit());
        return target.limit();
    }

    /** Whether the quickest of the recent small reads from a server took under a millisecond. It is then faster to wait than to wake another thread. */
    boolean readsAreQuick() {
        return leastLatency < QUICK_NANOS;
    }

    void prefetch(long offset, int length) {
        volume.prefetch(offset, length);
    }

    int readAnnounced(long offset, ByteBuffer target, long receivedAt) throws IOException {
        if (offset >= volume.size()) {
            return 0;
        }
        if (!readsAreQuick()) {
            LeaderFollowersPool.beforeBlocking();
        }
        volume.read(offset, upToTheEnd(offset, target));
        leastLatency = Math.min(System.nanoTime() - receivedAt, leastLatency + leastLatency / 8);
        return target.limit();
    }

    /** A write across the end is cut short, so that the next one fails. */
    int write(long offset, ByteBuffer source) throws IOException {
        long start = transfers.begin(source.limit());
        try {
            volume.write(offset, offset < volume.size() ? upToTheEnd(offset, source) : source);
        } catch (IOException | RuntimeException | Error e) {
            if (offset < volume.size()) {
                countFailedWrite();
            }
            throw e;
        }
        transfers.end(start, source.limit());
        return source.limit();
    }

    /** See {@link Plaintext#beginBatch}. */
    Closeable beginBatch() {
        return volume.beginBatch();
    }

    void countFailedWrite() {
        failedWrites.incrementAndGet();
    }

    /** A cached write that has failed is lost, and the kernel would say so only once. */
    int sync() throws IOException {
        LeaderFollowersPool.beforeBlocking();
        volume.sync();
        return writesAreCached && failedWrites.get() > 0 ? Errno.EIO.negated() : 0;
    }

    /** Refusing makes callers write zeros where they need them. The loop driver does so on no other errno. */
    int allocate(int mode, long offset, long length) throws IOException {
        if (mode != PUNCH_HOLE || !volume.isSparse()) {
            return Errno.EOPNOTSUPP.negated();
        }
        if (offset < volume.size()) {
            LeaderFollowersPool.beforeBlocking();
            try {
                volume.punchHole(offset, Math.min(length, volume.size() - offset));
            } catch (UnsupportedException noHolesBeneath) {
                return Errno.EOPNOTSUPP.negated();
            }
        }
        return 0;
    }

    /** Pretending would be worse: cp would skip the holes of its source, trusting that they now read as zeros. */
    int truncate(long size) {
        return size == volume.size() ? 0 : Errno.EPERM.negated();
    }

    private ByteBuffer upToTheEnd(long offset, ByteBuffer buffer) {
        return buffer.limit((int) Math.min(buffer.limit(), volume.size() - offset));
    }
}
