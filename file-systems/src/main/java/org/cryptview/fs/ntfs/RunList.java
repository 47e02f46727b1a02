package org.cryptview.fs.ntfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Storage;

/** Where the clusters of a value lie. */
final class RunList {
    /** It bounds the memory for one file at 32 MiB. Windows itself stops at some 1.5 million. */
    private static final int MOST_RUNS = 1 << 21;

    private static final long HOLE = -1;

    private final Storage volume;
    private final int clusterSize;
    private final long volumeClusters;

    /** Of each run: its first cluster in the volume, and the value's cluster after its last. */
    private long[] firsts = new long[1];

    private long[] ends = new long[1];
    private int count;
    private long allocated;

    RunList(Storage volume, NtfsBootSector boot) {
        this.volume = volume;
        this.clusterSize = boot.clusterSize();
        this.volumeClusters = boot.clusters();
    }

    /** Each run is a byte with two widths, its length, and its distance from the run before. A hole has no distance. */
    void add(Attribute piece) throws CorruptionException {
        DiskFields runs = piece.runs();
        runs.require(piece.firstCluster() == clusters(), "has a gap or an overlap between the parts of an attribute");
        long previous = 0;
        for (int at = 0; runs.u8(at) != 0; ) {
            int lengthWidth = runs.u8(at) & 0xf;
            int distanceWidth = runs.u8(at) >> 4;
            runs.require(
                    lengthWidth >= 1 && lengthWidth <= Long.BYTES && distanceWidth <= Long.BYTES,
                    "has a run of an impossible form");
            long length = signed(runs, at + 1, lengthWidth);
            runs.require(
                    length > 0 && length <= Long.MAX_VALUE / 2 / clusterSize - clusters() && count < MOST_RUNS,
                    "has a run of an impossible length, or too many");
            if (distanceWidth > 0) {
                previous += signed(runs, at + 1 + lengthWidth, distanceWidth);
                runs.require(previous >= 0 && previous <= volumeClusters - length, "has a run outside the file system");
                allocated += length;
            }
            append(distanceWidth > 0 ? previous : HOLE, length);
            at += 1 + lengthWidth + distanceWidth;
        }
        runs.require(piece.lastCluster() + 1 == clusters(), "has runs that do not add up");
    }

    /** In bytes, with the holes. */
    long length() {
        return clusters() * clusterSize;
    }

    /** The same without. */
    long allocated() {
        return allocated * clusterSize;
    }

    /** The first byte from a position on that is in a hole, or else is in none. Failing that, it is the length. */
    long next(long position, boolean hole) {
        for (int run = runAt(position); run < count; run++) {
            if ((firsts[run] == HOLE) == hole) {
                return Math.max(position, startOf(run));
            }
        }
        return length();
    }

    /** How many bytes of a range come before its first hole. */
    int allocatedFrom(long position, int length) {
        long at = position;
        for (int run = runAt(position); run < count && firsts[run] != HOLE && at < position + length; run++) {
            at = ends[run] * clusterSize;
        }
        return (int) Math.min(length, at - position);
    }

    /** Fills the buffer, with zeros for a hole. */
    void read(long position, ByteBuffer target) throws IOException {
        if (position + target.remaining() > length()) {
            throw new CorruptionException("an attribute has fewer clusters than its size needs");
        }
        for (long at = position; target.hasRemaining(); ) {
            int run = runAt(at);
            int length = (int) Math.min(target.remaining(), ends[run] * clusterSize - at);
            long offset = firsts[run] * clusterSize + at - startOf(run);
            ByteBuffer part = target.slice(target.position(), length);
            if (firsts[run] == HOLE) {
                AttributeValue.fillWithZeros(part);
            } else if (offset + length > volume.size()) {
                throw new CorruptionException("it goes on past the end of its volume");
            } else {
                volume.read(offset, part);
            }
            target.position(target.position() + length);
            at += length;
        }
    }

    private long clusters() {
        return count == 0 ? 0 : ends[count - 1];
    }

    private long startOf(int run) {
        return run == 0 ? 0 : ends[run - 1] * clusterSize;
    }

    private int runAt(long position) {
        int found = Arrays.binarySearch(ends, 0, count, position / clusterSize);
        return found >= 0 ? found + 1 : -found - 1;
    }

    private void append(long first, long length) {
        if (count == firsts.length) {
            firsts = Arrays.copyOf(firsts, 2 * count);
            ends = Arrays.copyOf(ends, 2 * count);
        }
        ends[count] = clusters() + length;
        firsts[count++] = first;
    }

    private static long signed(DiskFields bytes, int offset, int width) throws CorruptionException {
        long value = (byte) bytes.u8(offset + width - 1);
        for (int at = offset + width - 2; at >= offset; at--) {
            value = value << Byte.SIZE | bytes.u8(at);
        }
        return value;
    }
}
