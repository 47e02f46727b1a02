package org.cryptview.mount.fuse.volume;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import jnr.ffi.Pointer;
import org.cryptview.mount.fuse.kernel.FuseReply;
import org.cryptview.mount.fuse.kernel.FuseRequest;
import org.cryptview.mount.fuse.kernel.Opcode;
import org.cryptview.mount.fuse.kernel.RequestFailures;

/**
 * One thread's way of answering small reads from a server. While the server answers quickly, as our own qemu-nbd does, waking
 * a thread for each read would cost more than the read. So this one takes all that the kernel has waiting, announces them to
 * the volume, and answers them in order. From a slow server it takes one, and leaves the next to another thread.
 */
final class ReadWindow implements RequestRun {
    private static final int MOST_READS = 32;
    private static final int LARGEST_READ = 32 * 1024;

    private final VolumeFileOperations file;
    private final FuseRequest request;
    private final FuseReply reply;
    private final Consumer<String> log;
    private final Deque<Read> window = new ArrayDeque<>();

    private record Read(long unique, long offset, int length, long receivedAt) {}

    ReadWindow(VolumeFileOperations file, FuseRequest request, Consumer<Pointer> kernel, Consumer<String> log) {
        this.file = file;
        this.request = request;
        this.reply = new FuseReply(kernel);
        this.log = log;
    }

    @Override
    public int answer(int length, IntSupplier next) {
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
            file.prefetch(window.element().offset(), window.element().length());
        }
        if (window.size() >= 2) {
            file.prefetch(read.offset(), read.length());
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
