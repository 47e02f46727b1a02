package org.cryptview.fs.btrfs;

import io.airlift.compress.MalformedInputException;
import io.airlift.compress.lzo.LzoDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.reading.MappedContent;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.UnreadableFileException;

/** Unpacks an extent, as Btrfs frames each of its three kinds. One thread may use it at a time. */
final class Decompression {
    /** No extent unpacks to more, nor is any stored in more. */
    static final int LARGEST = 128 * 1024;

    private static final int ZLIB = 1;
    private static final int LZO = 2;
    private static final int ZSTD = 3;

    /* Of a zstd frame, as RFC 8878 has them. */
    private static final int ZSTD_DESCRIPTOR = 4;
    private static final int SINGLE_SEGMENT = 0x20;
    private static final int HAS_CHECKSUM = 0x4;
    private static final int BLOCK_HEADER = 3;
    private static final int RUN_LENGTH_BLOCK = 1;

    /** For the caller to read an extent's stored bytes into. */
    final ByteBuffer input = ByteBuffer.allocateDirect(LARGEST);

    private final ZstdDecompressor zstd = new ZstdDecompressor();

    /** Takes the input up to its limit, and fills the target, which begins at its index 0. A file's last sector may be stored without its end. */
    void unpack(int kind, int sectorSize, ByteBuffer target, int leastLength) throws IOException {
        DiskFields stored = new DiskFields(input.slice(0, input.limit()), "a compressed extent");
        try {
            switch (kind) {
                case ZLIB -> inflate(stored, target);
                case LZO -> unpackSegments(stored, sectorSize, target);
                case ZSTD ->
                    zstd.decompress(stored.slice(0, lengthOfFrame(stored)).view(), target);
                default -> throw new UnreadableFileException("it has the unknown compression " + kind);
            }
        } catch (DataFormatException
                | MalformedInputException
                | IndexOutOfBoundsException
                | IllegalArgumentException
                | IllegalStateException e) {
            throw stored.damage("cannot be unpacked");
        }
        stored.require(target.position() >= leastLength, "unpacks to too little");
        MappedContent.fillWithZeros(target);
    }

    private static void inflate(DiskFields stored, ByteBuffer target) throws DataFormatException, CorruptionException {
        Inflater inflater = new Inflater();
        try {
            inflater.setInput(stored.view());
            inflater.inflate(target);
            stored.require(inflater.finished() || !target.hasRemaining(), "is cut short");
        } finally {
            inflater.end();
        }
    }

    /** After the length of all, each sector is packed by itself, with its length before it. No length lies across two sectors. */
    private static void unpackSegments(DiskFields stored, int sectorSize, ByteBuffer target)
            throws CorruptionException {
        DiskFields all = stored.slice(0, stored.i32(0));
        int at = Integer.BYTES;
        while (at < all.length() && target.hasRemaining()) {
            DiskFields segment = all.slice(at + Integer.BYTES, all.i32(at));
            ByteBuffer sector = target.slice(target.position(), Math.min(sectorSize, target.remaining()));
            new LzoDecompressor().decompress(segment.view(), sector);
            target.position(target.position() + sector.position());
            at += Integer.BYTES + segment.length();
            at += sectorSize - at % sectorSize < Integer.BYTES ? sectorSize - at % sectorSize : 0;
        }
    }

    /** Zeros follow it to the end of its sector, which the library would take for a second frame. */
    private static int lengthOfFrame(DiskFields stored) throws CorruptionException {
        int descriptor = stored.u8(ZSTD_DESCRIPTOR);
        boolean isSingle = (descriptor & SINGLE_SEGMENT) != 0;
        int dictionaryId = (1 << (descriptor & 3)) / 2;
        int contentSize = descriptor >> 6 == 0 ? (isSingle ? 1 : 0) : 1 << (descriptor >> 6);
        int at = ZSTD_DESCRIPTOR + 1 + (isSingle ? 0 : 1) + dictionaryId + contentSize;
        for (boolean isLast = false; !isLast; ) {
            int header = stored.u16(at) | stored.u8(at + 2) << Short.SIZE;
            isLast = (header & 1) != 0;
            at += BLOCK_HEADER + ((header >> 1 & 3) == RUN_LENGTH_BLOCK ? 1 : header >> 3);
        }
        return at + ((descriptor & HAS_CHECKSUM) != 0 ? Integer.BYTES : 0);
    }
}
