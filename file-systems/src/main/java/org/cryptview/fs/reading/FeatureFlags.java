package org.cryptview.fs.reading;

import static java.util.stream.Collectors.joining;

import java.util.BitSet;
import java.util.Map;
import org.cryptview.error.UnsupportedException;

/** The flags by which a file system keeps out the readers that would misread it. */
public final class FeatureFlags {
    private FeatureFlags() {}

    /**
     * Refuses any but the known ones.
     *
     * @param names of those that we do not read, by the numbers of their bits
     */
    public static void check(long flags, long known, Map<Integer, String> names) throws UnsupportedException {
        String unknown = BitSet.valueOf(new long[] {flags & ~known}).stream()
                .mapToObj(bit -> names.getOrDefault(bit, "the unknown feature 0x" + Long.toHexString(1L << bit)))
                .collect(joining(" and "));
        if (!unknown.isEmpty()) {
            throw new UnsupportedException(
                    "cryptview does not read a file system with " + unknown, "Linux's own driver may, for root");
        }
    }
}
