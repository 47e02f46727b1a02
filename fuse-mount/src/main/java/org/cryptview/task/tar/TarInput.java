package org.cryptview.task.tar;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.util.Arrays;
import java.util.Optional;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.compress.archivers.tar.TarUtils;
import org.cryptview.storage.Run;
import org.cryptview.task.sparse.DataSink;
import org.cryptview.user.Failure;

/** The blocks of a tar stream. Its end comes as an error wherever it comes, since the stream has a mark of its own for that. */
final class TarInput {
    private static final int BLOCK = TarWriter.BLOCK;
    private static final int SPARSE_SIZE_AT = 483;

    private final String name;
    private final InputStream stream;
    private final byte[] chunk = new byte[1 << 20];
    private long position;
    private long sparseSize;

    TarInput(String name, InputStream stream) {
        this.name = name;
        this.stream = stream;
    }

    long position() {
        return position;
    }

    /** There is none at the end mark. */
    Optional<TarArchiveEntry> header() throws IOException {
        byte[] block = position == 0 ? firstBlock() : read(BLOCK);
        if (Arrays.equals(block, new byte[BLOCK])) {
            checkEndMark();
            return Optional.empty();
        }
        try {
            if (TarUtils.verifyCheckSum(block)) {
                takeSparseSize(block);
                return Optional.of(new TarArchiveEntry(block, TarWriter.BYTES_AS_THEY_ARE, false));
            }
        } catch (IOException | IllegalArgumentException | DateTimeException | ArithmeticException e) {
            // Its fields are no numbers.
        }
        throw position == BLOCK ? noTar() : damaged("a header is not sound");
    }

    /** With its holes, of a file whose header is the last, and is in GNU's old sparse format. */
    long sparseSize() {
        return sparseSize;
    }

    /** Commons Compress 1.28 refuses that field from 8 GiB on, where it is binary. */
    private void takeSparseSize(byte[] header) {
        if (header[TarConstants.LF_OFFSET] == TarConstants.LF_GNUTYPE_SPARSE) {
            sparseSize = TarUtils.parseOctalOrBinary(header, SPARSE_SIZE_AT, TarConstants.REALSIZELEN_GNU);
            header[SPARSE_SIZE_AT] = 0;
        }
    }

    byte[] read(int length) throws IOException {
        byte[] bytes = new byte[length];
        fill(bytes, length);
        return bytes;
    }

    /** The next bytes are a piece of a file. */
    void copy(Run piece, DataSink sink) throws IOException {
        for (long at = piece.start(); at < piece.end(); at += chunk.length) {
            int length = (int) Math.min(chunk.length, piece.end() - at);
            fill(chunk, length);
            sink.take(at, ByteBuffer.wrap(chunk, 0, length));
        }
    }

    void skipToBlockAfter(long end) throws IOException {
        long next = end + Math.floorMod(-end, BLOCK);
        try {
            stream.skipNBytes(next - position);
        } catch (IOException e) {
            throw unreadable(e);
        }
        position = next;
    }

    Failure damaged(String finding) {
        return new Failure(name + " is damaged before byte " + position + " of the tar stream: " + finding, null);
    }

    /** It is two blocks of zeros, of which some writers leave the second out. Many an image begins with those too, and goes on. */
    private void checkEndMark() throws IOException {
        boolean isFirst = position == BLOCK;
        byte[] next;
        do {
            next = readUpTo(BLOCK);
            if (!Arrays.equals(next, new byte[next.length])) {
                throw isFirst ? noTar() : damaged("a header is all zeros, and the stream goes on");
            }
        } while (isFirst && next.length > 0);
    }

    private byte[] firstBlock() throws IOException {
        byte[] block = readUpTo(BLOCK);
        if (block.length < BLOCK) {
            throw noTar();
        }
        return block;
    }

    private byte[] readUpTo(int length) throws IOException {
        try {
            byte[] bytes = stream.readNBytes(length);
            position += bytes.length;
            return bytes;
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    private Failure noTar() {
        return new Failure(
                name + " is neither a folder nor a tar file",
                "tar may be packed with gzip; unpack any other kind through a pipe, into --from -");
    }

    private void fill(byte[] bytes, int length) throws IOException {
        try {
            if (stream.readNBytes(bytes, 0, length) < length) {
                throw new EOFException();
            }
        } catch (IOException e) {
            throw unreadable(e);
        }
        position += length;
    }

    private Failure unreadable(IOException cause) {
        return new Failure(
                cause instanceof EOFException
                        ? name + " is cut short: the tar stream has no end"
                        : "cannot read " + name + ": " + Failure.reason(cause),
                null);
    }
}
