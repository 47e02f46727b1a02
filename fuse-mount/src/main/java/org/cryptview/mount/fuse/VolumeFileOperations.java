package org.cryptview.mount.fuse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLong;
import org.cryptview.error.UnsupportedException;
import org.cryptview.route.Plaintext;

/** The content of the one file. At its end it behaves as a disk does. */
final class VolumeFileOperations {
    /** FALLOC_FL_PUNCH_HOLE, which always comes with FALLOC_FL_KEEP_SIZE. */
    private static final int PUNCH_HOLE = 0x03;

    /** A request that takes this long, and so much for each byte on top, is slow. The next is likely to be too. */
    private static final long SLOW_NANOS = 50_000;

    /** Well above what a cipher takes on a busy core. Otherwise each thread that is added would make the others seem slow. */
    private static final long SLOW_NANOS_A_BYTE = 4;

    /** This much takes longer than waking another thread does. */
    private static final int LARGE = 64 * 1024;

    private final Plaintext volume;
    private final AtomicLong failedWrites;
    private volatile boolean lastWasSlow;
    private final ServingThreads threads;

    VolumeFileOperations(Plaintext volume, ServingThreads threads, AtomicLong failedWrites) {
        this.failedWrites = failedWrites;
        this.volume = volume;
        this.threads = threads;
    }

    int read(long offset, ByteBuffer target) throws IOException {
        if (offset >= volume.size()) {
            return 0;
        }
        long start = begin(target);
        volume.read(offset, upToTheEnd(offset, target));
        end(start, target);
        return target.limit();
    }

    /** A write across the end is cut short, so that the next one fails. */
    int write(long offset, ByteBuffer source) throws IOException {
        long start = begin(source);
        try {
            volume.write(offset, offset < volume.size() ? upToTheEnd(offset, source) : source);
        } catch (IOException e) {
            if (offset < volume.size()) {
                failedWrites.incrementAndGet();
            }
            throw e;
        }
        end(start, source);
        return source.limit();
    }

    int sync() throws IOException {
        threads.expectDelay();
        volume.sync();
        return 0;
    }

    /** Refusing makes callers write zeros where they need them. The loop driver does so on no other errno. */
    int allocate(int mode, long offset, long length) throws IOException {
        if (mode != PUNCH_HOLE || !volume.isSparse()) {
            return Errno.EOPNOTSUPP;
        }
        if (offset < volume.size()) {
            threads.expectDelay();
            try {
                volume.punchHole(offset, Math.min(length, volume.size() - offset));
            } catch (UnsupportedException noHolesBeneath) {
                return Errno.EOPNOTSUPP;
            }
        }
        return 0;
    }

    /** Pretending would be worse: cp would skip the holes of its source, trusting that they now read as zeros. */
    int truncate(long size) {
        return size == volume.size() ? 0 : Errno.EPERM;
    }

    private long begin(ByteBuffer transfer) {
        if (lastWasSlow) {
            threads.expectDelay();
        } else if (transfer.limit() >= LARGE) {
            threads.expectWork();
        }
        return System.nanoTime();
    }

    private void end(long start, ByteBuffer transferred) {
        lastWasSlow = System.nanoTime() - start > SLOW_NANOS + transferred.limit() * SLOW_NANOS_A_BYTE;
    }

    private ByteBuffer upToTheEnd(long offset, ByteBuffer buffer) {
        return buffer.limit((int) Math.min(buffer.limit(), volume.size() - offset));
    }
}
