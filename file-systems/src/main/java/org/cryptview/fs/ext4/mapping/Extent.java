package org.cryptview.fs.ext4.mapping;

import org.cryptview.fs.ext4.space.BlockRange;

/**
 * Blocks of a file that follow one another, in the file and in the volume. A hole is one too.
 *
 * @param first its place in the file, in blocks
 * @param physical its place in the volume; 0 for a hole
 * @param written false for a hole, and for blocks that are only preallocated. Both read as zeros.
 */
public record Extent(long first, long count, long physical, boolean written) {
    static Extent hole(long first, long end) {
        return new Extent(first, end - first, 0, false);
    }

    public boolean isHole() {
        return physical == 0;
    }

    /** The block of the file after the last. */
    public long end() {
        return first + count;
    }

    public BlockRange blocks() {
        return new BlockRange(physical, count);
    }

    public Extent asWritten() {
        return new Extent(first, count, physical, true);
    }

    /** The part of it within these blocks of the file. */
    public Extent within(long from, long to) {
        long start = Math.max(first, from);
        return new Extent(start, Math.min(end(), to) - start, isHole() ? 0 : physical + start - first, written);
    }
}
