package org.cryptview.mount.fuse.volume;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import org.cryptview.mount.fuse.kernel.KernelConnection;
import org.cryptview.mount.fuse.kernel.Opcode;
import org.cryptview.mount.fuse.kernel.RequestFailures;

/**
 * One thread's way of answering small reads from a server. While the server answers quickly, as our own qemu-nbd does, waking
 * a thread for each read would cost more than the read. So this one takes all that the kernel has waiting, announces them to
 * the volume, and answers them in order. From a slow server it takes one, and leaves the next to another thread.
 */
final class ReadWindow extends RequestRun {
    private static final int MOST_READS = 32;
    private static final int LARGEST_READ = 32 * 1024;

    private final Deque<Read> window = new ArrayDeque<>();

    private record Read(long unique, long offset, int length, long receivedAt) {}

    ReadWindow(VolumeFileOperations file, KernelConnection.Inbox inbox, Consumer<String> log) {
        super(file, inbox, log);
    }

    @Override
    int answer(int length, IntSupplier next) {
        int left = length;
        do {
            while (left > 0 && isSmallRead()) {
                take();
                left = mayTakeMore() ? Math.max(0, next.getAsInt()) : 0;
            }
            if (!window.isEmpty()) {
                answerOldest();
            }
            if (left == 0 && !window.isEmpty() && mayTakeMore()) {
                left = Math.max(0, next.getAsInt());
            }
        } while (!window.isEmpty());
        return left;
    }

    private boolean isSmallRead() {
        return request.opcode() == Opcode.READ && request.transferLength() <= LARGEST_READ;
    }

    private boolean mayTakeMore() {
        return window.size() < MOST_READS && file.readsAreQuick();
    }

    private void take() {
        Read read = new Read(request.unique(), request.transferOffset(), request.transferLength(), System.nanoTime());
        window.add(read);
        if (window.size() == 2) {
            prefetch(window.element());
        }
        if (window.size() >= 2) {
            prefetch(read);
        }
    }

    /** It is only a hint. If it fails, the read must still be answered, with its data or with its own error. */
    private void prefetch(Read read) {
        try {
            file.prefetch(read.offset(), read.length());
        } catch (RuntimeException | Error failure) {
            RequestFailures.report("prefetch", failure, log);
        }
    }

    private void answerOldest() {
        Read read = window.remove();
        int result;
        reply.begin();
        try {
            ByteBuffer body = reply.body();
            result = file.readAnnounced(read.offset(), body.slice(body.position(), read.length()), read.receivedAt());
            body.position(body.position() + result);
        } catch (Throwable failure) {
            result = RequestFailures.report("read", failure, log);
        }
        reply.send(read.unique(), Math.min(result, 0));
    }
}
