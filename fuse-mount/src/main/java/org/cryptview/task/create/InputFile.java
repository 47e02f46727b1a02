package org.cryptview.task.create;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.READ;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import org.cryptview.os.posix.NativeFile;
import org.cryptview.os.process.Resources;
import org.cryptview.task.sparse.DataSink;
import org.cryptview.task.sparse.ZeroSkippingSink;

/** A regular file that is to be copied. Its holes, and its blocks of zeros, are passed over. */
final class InputFile implements Closeable {
    static final int BLOCK = 4096;

    private final Resources resources = new Resources();
    private final Path path;
    private final FileChannel channel;

    /** Whole blocks that may hold data. */
    record Range(long start, long end) {}

    InputFile(Path path) throws IOException {
        this.path = path;
        this.channel = resources.add(FileChannel.open(path, READ, NOFOLLOW_LINKS));
    }

    long size() throws IOException {
        return channel.size();
    }

    List<Range> ranges() throws IOException {
        long size = size();
        if (size <= BLOCK) {
            return size == 0 ? List.of() : List.of(new Range(0, BLOCK));
        }
        NativeFile holes = resources.add(new NativeFile(path, NativeFile.READ_ONLY));
        List<Range> ranges = new ArrayList<>();
        for (long data = holes.nextData(0).orElse(size); data < size; ) {
            long hole = Math.max(data + 1, holes.nextHole(data));
            Range range = new Range(data - data % BLOCK, hole + Math.floorMod(-hole, BLOCK));
            ranges.add(range);
            data = holes.nextData(range.end()).orElse(size);
        }
        return ranges;
    }

    /** Reads it through a buffer of whole blocks. The progress counts the bytes of its {@link #ranges}. */
    void read(ByteBuffer buffer, DataSink sink, LongConsumer progress) throws IOException {
        DataSink allButZeros = new ZeroSkippingSink(BLOCK, sink);
        for (Range range : ranges()) {
            for (long at = range.start(); at < range.end(); at += buffer.capacity()) {
                int wanted = (int) Math.min(buffer.capacity(), range.end() - at);
                buffer.clear().limit(wanted);
                for (int got = 0; got >= 0 && buffer.hasRemaining(); ) {
                    got = channel.read(buffer, at + buffer.position());
                }
                allButZeros.take(at, buffer.flip());
                progress.accept(wanted);
            }
        }
    }

    @Override
    public void close() throws IOException {
        resources.close();
    }
}
