package org.cryptview.fs.ext4.space;

/** Blocks of the volume that follow one another. */
public record BlockRange(long first, long count) {
    /** The block after the last. */
    public long end() {
        return first + count;
    }

    @Override
    public String toString() {
        return count == 1 ? "block " + first : "blocks " + first + " to " + (end() - 1);
    }
}
