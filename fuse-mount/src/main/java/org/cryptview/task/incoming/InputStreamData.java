package org.cryptview.task.incoming;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.util.List;
import org.cryptview.source.output.ParallelPipeline;
import org.cryptview.storage.Run;
import org.cryptview.task.sparse.DataSink;

/** The data of a file that has come from a pipe, whose length shows only at its end. */
record InputStreamData(ReadableByteChannel input) implements IncomingFile.Data {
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
        return new ParallelPipeline(1, (position, bytes) -> fill(bytes), (position, bytes) -> {}, sink::take).run();
    }

    private void fill(ByteBuffer bytes) throws IOException {
        int count = 0;
        while (count >= 0 && bytes.hasRemaining()) {
            count = input.read(bytes);
        }
        bytes.flip();
    }
}
