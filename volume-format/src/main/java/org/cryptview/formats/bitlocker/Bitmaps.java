package org.cryptview.formats.bitlocker;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.binary.Marks;
import org.cryptview.storage.Storage;

/**
 * The bitmaps of an encrypt-on-write volume, where a set bit means an encrypted chunk. An index lists them. Each covers
 * one stretch of the volume, and has two records, of which the newer counts.
 */
final class Bitmaps {
    private static final int MOST_BYTES = 64 << 20;
    private static final int INDEX_HEADER = 56;
    private static final int BITMAP_HEADER = 60;
    private static final int RECORD_HEADER = 36;

    private final Storage storage;
    private final int sectorSize;
    private final ByteBuffer index;

    /** Where the bitmaps and their logs lie: lengths by offset. */
    private final Map<Long, Long> ownRanges = new HashMap<>();

    private long bytesRead;

    Bitmaps(Storage storage, BootSector boot) throws IOException {
        this.storage = storage;
        this.sectorSize = boot.sectorSize();
        List<ByteBuffer> copies = new ArrayList<>();
        for (long offset : boot.bitmapIndexOffsets()) {
            int size = BitLockerStructures.read(storage, offset, INDEX_HEADER)
                    .map(header -> (int) header.getChar(10))
                    .orElse(0);
            Optional<ByteBuffer> copy = checked(offset, size, INDEX_HEADER, "FVE-EOW\0", 36);
            if (copy.isPresent() && offset % sectorSize == 0) {
                copies.add(copy.get());
                ownRanges.put(offset, (long) size);
            }
        }
        if (copies.isEmpty()) {
            throw lost("the index of its bitmaps");
        }
        this.index = copies.get(0);
    }

    void markChunks(DiskMap map) throws IOException {
        long chunk = BitLockerStructures.unsigned(index, 20);
        BitLockerStructures.require(chunk > 0 && chunk % sectorSize == 0, "the bitmaps' chunk size is " + chunk);
        for (int at = INDEX_HEADER; at + Long.BYTES <= index.limit(); at += Long.BYTES) {
            markChunks(map, BitLockerStructures.sectors(index, at, sectorSize, "a bitmap's offset"), chunk);
        }
    }

    /** Only known after {@link #markChunks}. */
    void markOwnRanges(DiskMap map) throws UnsupportedException {
        for (Map.Entry<Long, Long> range : ownRanges.entrySet()) {
            long length = range.getValue();
            map.mark(range.getKey(), length + Math.floorMod(-length, sectorSize), DiskMap.Kind.RESERVED);
        }
    }

    private void markChunks(DiskMap map, long offset, long chunk) throws IOException {
        int firstRecord = BitLockerStructures.read(storage, offset, BITMAP_HEADER)
                .map(header -> header.getInt(44))
                .orElse(0);
        ByteBuffer header =
                checked(offset, firstRecord, BITMAP_HEADER, "FVE-EOWBM\0", 56).orElseThrow(() -> lost("a bitmap"));
        long start = BitLockerStructures.sectors(header, 20, sectorSize, "the start of a bitmap's range");
        long length = BitLockerStructures.sectors(header, 28, sectorSize, "the length of a bitmap's range");
        ownRanges.put(offset, BitLockerStructures.unsigned(header, 12));
        ownRanges.put(
                BitLockerStructures.sectors(header, 36, sectorSize, "a log's offset"),
                BitLockerStructures.unsigned(index, 24));

        ByteBuffer record = newerRecord(offset, header);
        long chunks = (length + chunk - 1) / chunk;
        BitLockerStructures.require(
                chunks <= Math.min(BitLockerStructures.unsigned(record, 16), 8L * (record.limit() - RECORD_HEADER)),
                "a bitmap has fewer bits than its range has chunks");
        BitSet bits = BitSet.valueOf(BitLockerStructures.from(record, RECORD_HEADER));
        map.mark(start, length, DiskMap.Kind.PLAIN);
        for (int from = bits.nextSetBit(0); from >= 0 && from < chunks; ) {
            int to = bits.nextClearBit(from);
            map.mark(start + from * chunk, Math.min(length, to * chunk) - from * chunk, DiskMap.Kind.ENCRYPTED);
            from = bits.nextSetBit(to);
        }
    }

    private ByteBuffer newerRecord(long offset, ByteBuffer header) throws IOException {
        List<ByteBuffer> records = new ArrayList<>();
        for (int at : List.of(44, 48)) {
            checked(
                            offset + BitLockerStructures.unsigned(header, at),
                            header.getInt(52),
                            RECORD_HEADER,
                            "FVE-EOWBR\0",
                            32)
                    .ifPresent(records::add);
        }
        return records.stream()
                .max(Comparator.comparingLong(record -> record.getLong(20)))
                .orElseThrow(() -> lost("a bitmap"));
    }

    /** A structure, if its signature and checksum hold. The checksum covers its own field as zero. */
    private Optional<ByteBuffer> checked(long offset, int size, int least, String signature, int crcAt)
            throws IOException {
        if (size < least || size > storage.size()) {
            return Optional.empty();
        }
        bytesRead += size;
        if (bytesRead > MOST_BYTES) {
            throw new UnsupportedException("the volume's bitmaps are larger than the limit of 64 MiB");
        }
        return BitLockerStructures.read(storage, offset, size).filter(bytes -> {
            int stated = bytes.getInt(crcAt);
            return Marks.has(bytes, 0, signature) && Marks.crc(bytes.putInt(crcAt, 0)) == stated;
        });
    }

    private static UnsupportedException lost(String what) {
        return DiskMap.unknowable("it is an encrypt-on-write volume, and " + what + " is missing or damaged");
    }
}
