package org.cryptview.task.incoming;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.commons.io.IOUtils;
import org.cryptview.os.waiting.Polling;
import org.cryptview.source.output.ParallelPipeline;
import org.cryptview.storage.Run;
import org.cryptview.task.files.InnerFiles;
import org.cryptview.task.sparse.DataSink;

/** The data of a file that has come from a pipe, whose length shows only at its end. */
record InputStreamData(ReadableByteChannel input, InnerFiles target) implements IncomingFile.Data {
    /** Ctrl-C ends the pipe's writer too, and its end can reach us before the signal does. */
    private static final Duration TIME_FOR_A_SIGNAL = Duration.ofMillis(50);

    @Override
    public long size() {
        return 0;
    }

    @Override
    public List<Run> pieces() {
        return List.of();
    }

    @Override
    public long copyTo(DataSink sink) throws IOException {
        // That wakes a read which is waiting.
        CompletableFuture<Void> waking = target.stop().thenRun(() -> IOUtils.closeQuietly(input));
        try {
            long size = new ParallelPipeline(1, (position, bytes) -> fill(bytes), (position, bytes) -> {}, sink::take)
                    .run();
            Polling.until(TIME_FOR_A_SIGNAL, target.stop()::isDone);
            return size;
        } finally {
            waking.cancel(false);
            target.checkNotInterrupted();
        }
    }

    private void fill(ByteBuffer bytes) throws IOException {
        int count = 0;
        while (count >= 0 && bytes.hasRemaining()) {
            count = input.read(bytes);
        }
        bytes.flip();
    }
}
