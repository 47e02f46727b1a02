package org.cryptview.mount.fuse.volume;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import org.cryptview.mount.fuse.kernel.KernelConnection;
import org.cryptview.mount.fuse.kernel.Opcode;
import org.cryptview.mount.fuse.kernel.RequestFailures;

/**
 * One thread's way of answering small writes to a volume with a journal. It takes all that the kernel has waiting, lets them
 * share one commit, and only then answers them. A thread for each would cost as much as the sharing saves.
 */
final class WriteBatch extends RequestRun {
    /** About as many as a section of the journal holds. */
    private static final int MOST_WRITES = 32;

    /** A larger write fills much of a section by itself, and is worth a core of its own. */
    private static final int LARGEST_WRITE = 32 * 1024;

    private final List<Taken> taken = new ArrayList<>();

    /** A write's result is a count, or minus an errno. */
    private record Taken(long unique, int result) {}

    WriteBatch(VolumeFileOperations file, KernelConnection.Inbox inbox, Consumer<String> log) {
        super(file, inbox, log);
    }

    @Override
    int answer(int length, IntSupplier next) {
        if (!isSmallWrite()) {
            return length;
        }
        int left = length;
        int failure = 0;
        Closeable batch = file.beginBatch();
        try (batch) {
            while (left > 0 && isSmallWrite()) {
                taken.add(new Taken(request.unique(), write()));
                left = taken.size() < MOST_WRITES ? Math.max(0, next.getAsInt()) : 0;
            }
        } catch (IOException | RuntimeException | Error e) {
            failure = RequestFailures.report("write", e, log);
        }
        sendReplies(failure);
        return left;
    }

    private boolean isSmallWrite() {
        return request.opcode() == Opcode.WRITE && request.transferLength() <= LARGEST_WRITE;
    }

    private int write() {
        try {
            return file.write(request.transferOffset(), request.writtenData());
        } catch (Throwable failure) {
            return RequestFailures.report("write", failure, log);
        }
    }

    private void sendReplies(int failureOfCommit) {
        for (Taken write : taken) {
            int result = write.result();
            if (result >= 0 && failureOfCommit < 0) {
                file.countFailedWrite();
                result = failureOfCommit;
            }
            reply.begin();
            reply.count(result);
            reply.send(write.unique(), Math.min(result, 0));
        }
        taken.clear();
    }
}
