package org.cryptview.fs.ntfs;

import java.io.IOException;
import java.util.List;
import org.cryptview.fs.ntfs.compression.Lzx;
import org.cryptview.fs.ntfs.compression.Xpress;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.reading.RecentValues;
import org.cryptview.fs.tree.CorruptionException;

/**
 * The content of a file that the Windows Overlay Filter compresses, as it does many of Windows' own. The file's data is one hole. A
 * named stream has a table of where each chunk but the first begins, and then the chunks.
 */
final class WofValue extends ChunkedValue {
    static final String STREAM = "WofCompressedData";

    /** The size of a chunk, by the number of the algorithm. All but one are XPRESS. */
    static final List<Integer> CHUNK_SIZES = List.of(4096, 32_768, 8192, 16_384);

    private static final int LZX = 1;
    private static final String TABLE = "the table of a compressed file";

    private final AttributeValue stream;
    private final int algorithm;
    private final int chunkSize;
    private final long chunks;
    private final int entryWidth;

    WofValue(AttributeValue stream, long size, int algorithm, RecentValues<Key, byte[]> cache) {
        super(size, CHUNK_SIZES.get(algorithm), cache);
        this.stream = stream;
        this.algorithm = algorithm;
        this.chunkSize = CHUNK_SIZES.get(algorithm);
        this.chunks = (size - 1) / chunkSize + 1;
        this.entryWidth = size >>> Integer.SIZE == 0 ? Integer.BYTES : Long.BYTES;
    }

    /** A chunk that would not have become smaller is stored as it is. */
    @Override
    byte[] unpack(long index) throws IOException {
        long tableSize = (chunks - 1) * entryWidth;
        long start = index == 0 ? 0 : entry(index - 1);
        long end = index == chunks - 1 ? stream.size() - tableSize : entry(index);
        byte[] bytes = new byte[(int) Math.min(chunkSize, size() - index * chunkSize)];
        if (start < 0 || end <= start || end - start > bytes.length) {
            throw new CorruptionException(TABLE + " gives a chunk an impossible length");
        }
        byte[] stored = stream.fields(tableSize + start, (int) (end - start), "a chunk of a compressed file")
                .view()
                .array();
        if (stored.length == bytes.length) {
            return stored;
        }
        if (algorithm == LZX) {
            Lzx.unpack(stored, bytes);
        } else {
            Xpress.unpack(stored, bytes);
        }
        return bytes;
    }

    private long entry(long index) throws IOException {
        DiskFields entry = stream.fields(index * entryWidth, entryWidth, TABLE);
        return entryWidth == Long.BYTES ? entry.i64(0) : Integer.toUnsignedLong(entry.i32(0));
    }
}
