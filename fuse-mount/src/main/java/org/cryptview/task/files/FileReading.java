package org.cryptview.task.files;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.UnreadableFileException;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.source.output.ParallelPipeline;
import org.cryptview.storage.Run;
import org.cryptview.task.sparse.DataSink;

/** Reads the content of files, for one thread. A large range is read on all cores. */
public final class FileReading {
    private static final int WORTH_THREADS = 16 << 20;

    private final Vfs files;
    private final ByteBuffer chunk = ByteBuffer.allocateDirect(1 << 20);

    public FileReading(Vfs files) {
        this.files = files;
    }

    /** Refuses a file that only Linux can read. */
    public static void checkNotEncrypted(FileStatus file) throws UnreadableFileException {
        if ((file.flags() & FileStatus.ENCRYPTED) != 0) {
            throw new UnreadableFileException("the file system itself encrypts it (fscrypt), which only Linux reads");
        }
    }

    /** The first range from a position on that is no hole. */
    public Optional<Run> dataFrom(FileStatus file, long position) throws IOException {
        long start = position < file.size() ? files.nextData(file.id(), position) : position;
        return start < file.size()
                ? Optional.of(new Run(start, Math.max(1, files.nextHole(file.id(), start) - start)))
                : Optional.empty();
    }

    /** All but the holes. */
    public void readData(FileStatus file, DataSink sink) throws IOException {
        for (Optional<Run> data = dataFrom(file, 0);
                data.isPresent();
                data = dataFrom(file, data.get().end())) {
            read(file.id(), data.get(), sink);
        }
    }

    /** The sink gets the pieces in order. */
    public void read(FileId file, Run range, DataSink sink) throws IOException {
        if (range.length() >= WORTH_THREADS) {
            new ParallelPipeline(
                            1,
                            (done, bytes) -> bytes.limit((int) Math.min(bytes.limit(), range.length() - done)),
                            (done, bytes) -> readFully(file, range.start() + done, bytes),
                            (done, bytes) -> sink.take(range.start() + done, bytes))
                    .run();
            return;
        }
        for (long at = range.start(); at < range.end(); at += chunk.capacity()) {
            readFully(file, at, chunk.clear().limit((int) Math.min(chunk.capacity(), range.end() - at)));
            sink.take(at, chunk.flip());
        }
    }

    private void readFully(FileId file, long position, ByteBuffer target) throws IOException {
        files.read(file, position, target);
        if (target.hasRemaining()) {
            throw new CorruptionException("a file has less data than its size says");
        }
    }
}
