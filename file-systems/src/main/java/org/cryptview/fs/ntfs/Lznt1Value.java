package org.cryptview.fs.ntfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.cryptview.fs.ntfs.compression.Lznt1;
import org.cryptview.fs.reading.RecentValues;

/** A value that NTFS itself compresses. A unit of clusters that is all there is stored as it is, and one that ends in a hole is packed. */
final class Lznt1Value extends ChunkedValue {
    private final RunList runs;
    private final int unit;
    private final long initialised;

    Lznt1Value(RunList runs, long size, long initialised, int unit, RecentValues<Key, byte[]> cache) {
        super(size, unit, cache);
        this.runs = runs;
        this.unit = unit;
        this.initialised = initialised;
    }

    /** Only whole units are holes. */
    @Override
    public long next(long position, boolean hole) {
        long found = hole ? size() : runs.next(position - position % unit, false);
        for (long at = position; hole && at < size(); ) {
            long start = runs.next(at, true);
            long wholeUnit = start + Math.floorMod(-start, unit);
            if (wholeUnit >= size() || runs.allocatedFrom(wholeUnit, unit) == 0) {
                return Math.min(size(), wholeUnit);
            }
            at = wholeUnit + 1;
        }
        return Math.min(size(), Math.max(position, found));
    }

    @Override
    public long allocated() {
        return runs.allocated();
    }

    /** Beyond the initialised size the clusters may hold anything. */
    @Override
    byte[] unpack(long index) throws IOException {
        long start = index * unit;
        int valid = (int) Math.max(0, Math.min(unit, initialised - start));
        byte[] stored = new byte[runs.allocatedFrom(start, unit)];
        runs.read(start, ByteBuffer.wrap(stored));
        boolean isPacked = stored.length < Math.min(unit, runs.length() - start);
        byte[] bytes = isPacked ? new byte[unit] : Arrays.copyOf(stored, unit);
        if (isPacked) {
            Lznt1.unpack(stored, bytes, valid);
        }
        Arrays.fill(bytes, valid, unit, (byte) 0);
        return bytes;
    }
}
