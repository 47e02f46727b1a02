package org.cryptview.task.incoming;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.posix.NativeFile;
import org.cryptview.storage.Run;
import org.cryptview.task.sparse.DataSink;
import org.cryptview.user.Failure;

/** The data of a regular file on this system. */
record InputFile(Path path, long size, ByteBuffer buffer) implements IncomingFile.Data {
    private static final int BLOCK = 4096;

    /** It is opened even if it is small, to find out whether it can be read. */
    @Override
    public List<Run> pieces() throws IOException {
        open().close();
        return findPieces();
    }

    /** As cp(1) does, it reads to wherever the end is by then. */
    @Override
    public long copyTo(DataSink sink) throws IOException {
        try (FileChannel file = open()) {
            for (Run piece : findPieces()) {
                long copied = copy(file, piece, sink);
                if (copied < piece.length()) {
                    return piece.start() + copied;
                }
            }
            return size + copy(file, new Run(size, Long.MAX_VALUE - size), sink);
        }
    }

    private long copy(FileChannel file, Run piece, DataSink sink) throws IOException {
        long done = 0;
        do {
            read(file, piece, done, buffer.clear());
            int length = buffer.limit();
            sink.take(piece.start() + done, buffer);
            done += length;
        } while (buffer.limit() == buffer.capacity());
        return done;
    }

    private List<Run> findPieces() throws IOException {
        if (size <= BLOCK) {
            return size == 0 ? List.of() : List.of(new Run(0, size));
        }
        List<Run> pieces = new ArrayList<>();
        try (NativeFile holes = new NativeFile(path, NativeFile.READ_ONLY)) {
            for (long data = holes.nextData(0).orElse(size); data < size; ) {
                long hole = Math.max(data + 1, holes.nextHole(data));
                long start = data - data % BLOCK;
                long end = Math.min(size, hole + Math.floorMod(-hole, BLOCK));
                pieces.add(new Run(start, end - start));
                data = end < size ? holes.nextData(end).orElse(size) : size;
            }
        }
        return pieces;
    }

    private FileChannel open() throws UnsupportedException {
        try {
            return FileChannel.open(path, StandardOpenOption.READ, NOFOLLOW_LINKS);
        } catch (IOException e) {
            throw new UnsupportedException(Failure.reason(e));
        }
    }

    /** Leaves the buffer ready to be read. It is not full at the end of the piece, or of the file. */
    private static void read(FileChannel file, Run piece, long done, ByteBuffer target) throws UnsupportedException {
        target.limit((int) Math.min(target.limit(), piece.length() - done));
        try {
            int count = 0;
            while (count >= 0 && target.hasRemaining()) {
                count = file.read(target, piece.start() + done + target.position());
            }
        } catch (IOException e) {
            throw new UnsupportedException(Failure.reason(e));
        }
        target.flip();
    }
}
