package org.cryptview.fs.ntfs.compression;

import org.cryptview.fs.tree.CorruptionException;

/** What the three have in common: a match repeats bytes that have been put out already. */
final class Matches {
    private Matches() {}

    /** Returns the position after it. It must lie, with what it repeats, between {@code start} and {@code end}. */
    static int copy(byte[] output, int start, int position, int end, int distance, int length)
            throws CorruptionException {
        if (distance <= 0 || distance > position - start || length > end - position) {
            throw damage();
        }
        for (int at = position; at < position + length; at++) {
            output[at] = output[at - distance];
        }
        return position + length;
    }

    static CorruptionException damage() {
        return new CorruptionException("compressed data cannot be unpacked");
    }
}
