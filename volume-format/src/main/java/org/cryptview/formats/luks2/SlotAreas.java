package org.cryptview.formats.luks2;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.cryptview.error.DamagedException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.storage.Run;

/** The room after the header's two copies, and which parts of it the key slots have taken. */
final class SlotAreas {
    private final Run room;

    /** The ends of the slots' areas, by their starts. */
    private final NavigableMap<Long, Long> taken = new TreeMap<>();

    SlotAreas(Run room) {
        this.room = room;
    }

    void claim(Node area) throws DamagedException {
        long start = area.bytes("offset", 1);
        long end = start + area.bytes("size", 1);
        area.require(
                start >= room.start() && end > start && end <= room.end(),
                "offset",
                "and size leave the key slots' area");
        Map.Entry<Long, Long> before = taken.lowerEntry(end);
        area.require(before == null || before.getValue() <= start, "offset", "and size overlap another slot's");
        taken.put(start, end);
    }

    long end() {
        return room.end();
    }

    /** The whole blocks before {@code limit} that no slot has. */
    List<Run> gaps(long limit) {
        NavigableMap<Long, Long> withEnd = new TreeMap<>(taken);
        withEnd.put(room.end(), room.end());
        List<Run> gaps = new ArrayList<>();
        long start = room.start();
        for (Map.Entry<Long, Long> area : withEnd.entrySet()) {
            long end = Math.min(limit, area.getKey()) / Fields.ALIGNMENT * Fields.ALIGNMENT;
            if (end > start) {
                gaps.add(new Run(start, end - start));
            }
            start = Fields.roundUp(area.getValue(), Fields.ALIGNMENT);
        }
        return gaps;
    }

    /** The first place for new key material, at or after {@code from} and before {@code limit}. */
    OptionalLong free(int length, long from, long limit) {
        for (Run gap : gaps(limit)) {
            long start = Math.max(gap.start(), Fields.roundUp(from, Fields.ALIGNMENT));
            if (start + length <= gap.end()) {
                return OptionalLong.of(start);
            }
        }
        return OptionalLong.empty();
    }
}
