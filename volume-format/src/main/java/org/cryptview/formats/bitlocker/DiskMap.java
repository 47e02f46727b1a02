package org.cryptview.formats.bitlocker;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.cryptview.error.UnsupportedException;
import org.cryptview.volume.Region;

/** What each byte on the disk is. It begins as unknown, and later marks cover earlier ones. */
final class DiskMap {
    /** A map is held in memory, so its size is limited. */
    private static final int MOST_RUNS = 500_000;

    /** Each key is where a run begins. */
    private final NavigableMap<Long, Kind> runs = new TreeMap<>(Map.of(0L, Kind.UNKNOWN));

    /** What a run holds. */
    enum Kind {
        ENCRYPTED,
        PLAIN,
        /** BitLocker's own, which Windows shows as zeros. */
        RESERVED,
        UNKNOWN
    }

    void mark(long start, long length, Kind kind) throws UnsupportedException {
        if (length == 0) {
            return;
        }
        long end = start + length;
        Kind after = kindAt(end);
        runs.subMap(start, true, end, true).clear();
        if (start == 0 || kindAt(start) != kind) {
            runs.put(start, kind);
        }
        if (after != kind) {
            runs.put(end, after);
        }
        if (runs.size() > MOST_RUNS) {
            throw new UnsupportedException(
                    "the volume changes between plain and encrypted more often than the limit of " + MOST_RUNS);
        }
    }

    private Kind kindAt(long position) {
        return requireNonNull(runs.floorEntry(position)).getValue();
    }

    /** A range of the disk as regions. A sector's number is that of its place on the disk, wherever it is shown. */
    List<Region> regions(long start, long end, int sectorSize) throws UnsupportedException {
        List<Region> regions = new ArrayList<>();
        for (long at = start; at < end; ) {
            long length = Math.min(end, requireNonNullElse(runs.higherKey(at), end)) - at;
            regions.add(
                    switch (kindAt(at)) {
                        case ENCRYPTED -> new Region.Encrypted(length, at, at / sectorSize);
                        case PLAIN -> new Region.Plain(length, at);
                        case RESERVED -> new Region.Zero(length);
                        case UNKNOWN -> throw unknowable("nothing covers the byte " + at);
                    });
            at += length;
        }
        return regions;
    }

    static UnsupportedException unknowable(String reason) {
        return new UnsupportedException(
                "cannot tell which sectors of this BitLocker volume are encrypted: " + reason,
                "let Windows finish encrypting or decrypting it, or make a whole image again");
    }
}
