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

/** A regular file that is to be copied. Its holes, and its blocks of zeros, are passed over. */
final class InputFile implements Closeable {
    static final int BLOCK = 4096;

    private static final ByteBuffer ZEROS = ByteBuffer.allocate(BLOCK);

    private final Resources resources = new Resources();
    private final Path path;
    private final FileChannel channel;

    /** Whole blocks that may hold data. */
    record Range(long start, long end) {}

    /** Takes bytes that are not all zeros. */
    interface Sink {
        void take(long position, ByteBuffer bytes) throws IOException;
    }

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
    void read(ByteBuffer buffer, Sink sink, LongConsumer progress) throws IOException {
        for (Range range : ranges()) {
            for (long at = range.start(); at < range.end(); at += buffer.capacity()) {
                int wanted = (int) Math.min(buffer.capacity(), range.end() - at);
                buffer.clear().limit(wanted);
                for (int got = 0; got >= 0 && buffer.hasRemaining(); ) {
                    got = channel.read(buffer, at + buffer.position());
                }
                passOnAllButZeros(at, buffer.flip(), sink);
                progress.accept(wanted);
            }
        }
    }

    @Override
    public void close() throws IOException {
        resources.close();
    }

    private static void passOnAllButZeros(long position, ByteBuffer bytes, Sink sink) throws IOException {
        int start = 0;
        while (start < bytes.limit()) {
            int end = start;
            while (end < bytes.limit()
                    && !bytes.slice(end, Math.min(BLOCK, bytes.limit() - end)).equals(ZEROS)) {
                end = Math.min(end + BLOCK, bytes.limit());
            }
            if (end > start) {
                sink.take(position + start, bytes.slice(start, end - start));
            }
            start = end + BLOCK;
        }
    }
}
