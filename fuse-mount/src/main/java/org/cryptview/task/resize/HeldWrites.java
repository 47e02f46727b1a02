package org.cryptview.task.resize;

import static org.cryptview.source.file.SectorChanges.SECTOR;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.cryptview.source.file.SectorChanges;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/**
 * Keeps the old part of a container as it is while programs work on it. Writes to that part wait in memory, and all
 * others go through. So a crash of such a program, or of ours, changes nothing that was there before.
 */
final class HeldWrites {
    private final long oldEnd;

    /** Sectors by their position. Guarded by this. */
    private final NavigableMap<Long, ByteBuffer> held = new TreeMap<>();

    /** The start and end of each range of the old part that was read or written. None touch. Guarded by this. */
    private final NavigableMap<Long, Long> used = new TreeMap<>();

    HeldWrites(long oldEnd) {
        this.oldEnd = oldEnd;
    }

    /** The container with all that is held so far. Every transfer must be in whole sectors, as a volume's are. */
    Storage over(Storage container) {
        return new ForwardingStorage(container) {
            @Override
            public void read(long position, ByteBuffer target) throws IOException {
                ByteBuffer whole = target.slice();
                container.read(position, target);
                showHeld(position, whole);
            }

            @Override
            public void write(long position, ByteBuffer source) throws IOException {
                container.write(hold(position, source), source);
            }

            /** Nothing in the new part counts before the record is committed, so one sync before that is enough. */
            @Override
            public void sync() {}
        };
    }

    /** Syncs the new part, and returns what remains to be done to the old one. */
    synchronized SectorChanges changesTo(Storage container) throws IOException {
        container.sync();
        return SectorChanges.of(
                container,
                held,
                used.entrySet().stream()
                        .map(range -> new Run(range.getKey(), range.getValue() - range.getKey()))
                        .toList());
    }

    private synchronized void showHeld(long position, ByteBuffer bytes) {
        long end = position + bytes.limit();
        noteUse(position, Math.min(end, oldEnd));
        held.subMap(position, end).forEach((at, sector) -> bytes.put((int) (at - position), sector, 0, SECTOR));
    }

    /** Takes what belongs to the old part from the buffer, and returns the position of the rest. */
    private synchronized long hold(long position, ByteBuffer source) {
        long at = position;
        for (; at < oldEnd && source.hasRemaining(); at += SECTOR) {
            byte[] sector = new byte[SECTOR];
            source.get(sector);
            held.put(at, ByteBuffer.wrap(sector));
        }
        noteUse(position, at);
        return at;
    }

    private void noteUse(long start, long end) {
        if (start >= end) {
            return;
        }
        Map.Entry<Long, Long> before = used.floorEntry(start);
        long first = before != null && before.getValue() >= start ? before.getKey() : start;
        Map<Long, Long> touched = used.subMap(first, true, end, true);
        long last = touched.values().stream().reduce(end, Math::max);
        touched.clear();
        used.put(first, last);
    }
}
