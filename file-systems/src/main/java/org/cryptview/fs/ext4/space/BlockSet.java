package org.cryptview.fs.ext4.space;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A set of blocks, kept as ranges. */
final class BlockSet {
    private final NavigableMap<Long, Long> endsByFirst = new TreeMap<>();
    private long size;

    /** Returns false, and adds nothing, if any of the blocks is in the set already. */
    boolean add(BlockRange range) {
        if (overlaps(range)) {
            return false;
        }
        Map.Entry<Long, Long> before = endsByFirst.floorEntry(range.first());
        long first = before != null && before.getValue() == range.first() ? before.getKey() : range.first();
        endsByFirst.put(first, requireNonNullElse(endsByFirst.remove(range.end()), range.end()));
        size += range.count();
        return true;
    }

    boolean overlaps(BlockRange range) {
        Map.Entry<Long, Long> before = endsByFirst.lowerEntry(range.end());
        return before != null && before.getValue() > range.first();
    }

    long size() {
        return size;
    }

    List<BlockRange> removeAll() {
        List<BlockRange> ranges = new ArrayList<>();
        endsByFirst.forEach((first, end) -> ranges.add(new BlockRange(first, end - first)));
        endsByFirst.clear();
        size = 0;
        return ranges;
    }
}
