package org.cryptview.fs.reading;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.FileTree;

/** The content of a file whose driver can tell the piece at any position. */
public record MappedContent(long size, Mapping mapping) {
    private static final ByteBuffer ZEROS = ByteBuffer.allocate(64 * 1024);

    /** The driver's part. */
    public interface Mapping {
        /** For a position within the file. The piece ends after it. */
        Piece pieceAt(long position) throws IOException;
    }

    /** Fills a buffer, which begins at its index 0, with the bytes from a position in the file on. */
    public interface Reader {
        void read(long position, ByteBuffer target) throws IOException;
    }

    /** Without a reader it is a hole, or room that was never written. */
    public record Piece(long end, Optional<Reader> reader) {
        public static Piece hole(long end) {
            return new Piece(end, Optional.empty());
        }

        public static Piece data(long end, Reader reader) {
            return new Piece(end, Optional.of(reader));
        }
    }

    /** As {@link FileTree#read}. */
    public void read(long position, ByteBuffer target) throws IOException {
        for (long at = position; at < size && target.hasRemaining(); ) {
            Piece piece = mapping.pieceAt(at);
            int length = (int) Math.min(target.remaining(), Math.min(size, piece.end()) - at);
            ByteBuffer part = target.slice(target.position(), length);
            if (piece.reader().isPresent()) {
                piece.reader().get().read(at, part);
            } else {
                fillWithZeros(part);
            }
            target.position(target.position() + length);
            at += length;
        }
    }

    /** As the two methods of {@link Capabilities.Holes}. */
    public long next(long position, boolean hole) throws IOException {
        for (long at = position; at < size; ) {
            Piece piece = mapping.pieceAt(at);
            if (piece.reader().isEmpty() == hole) {
                return at;
            }
            at = piece.end();
        }
        return size;
    }

    public static void fillWithZeros(ByteBuffer target) {
        while (target.hasRemaining()) {
            target.put(ZEROS.slice(0, Math.min(target.remaining(), ZEROS.capacity())));
        }
    }
}
