package org.cryptview.integrity;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.cryptview.error.DamagedException;
import org.cryptview.storage.Storage;

/**
 * The ring of sections. A section counts only once all its units have the same commit ID, so each is written whole and
 * never added to. The caller keeps readers away while it changes.
 */
final class IntegrityJournal {
    private final Storage storage;
    private final IntegritySuperblock shape;
    private final JournalSection section;
    private final ByteBuffer buffer;

    /** For each sector that waits to be put in place, by its offset: its newest entry, counted through all sections. */
    private final Map<Long, Integer> waiting = new HashMap<>();

    /** The sections that may have such entries begin here, and the next is written after them. */
    private int first;

    private int used;

    /** How many entries of the next section are in the buffer. */
    private int filled;

    /** That of the next section to be written. */
    private int sequence;

    /** What {@link #drain} hands sectors to. */
    @FunctionalInterface
    interface Home {
        void put(Sectors sectors) throws IOException;
    }

    IntegrityJournal(Storage storage, IntegritySuperblock shape) {
        this.storage = storage;
        this.shape = shape;
        this.section = shape.section();
        this.buffer = section.allocate();
    }

    static DamagedException damaged(String fault) {
        return new DamagedException("damaged dm-integrity journal: " + fault, "restore the container from a backup");
    }

    /** The sequences that each section has, a bit for each, and what they say of the whole. */
    record Scan(List<Integer> sequences, JournalHealth health) {}

    Scan scan() throws IOException {
        return storage instanceof ScanOnceStorage remembering ? remembering.scanOf(this) : readAll();
    }

    Scan readAll() throws IOException {
        int[] sequences = new int[shape.sections()];
        boolean blank = true;
        for (int index = 0; index < sequences.length; index++) {
            sequences[index] = section.sequencesIn(read(index), index);
            blank &= IntStream.range(0, section.entries()).allMatch(entry -> section.numberIn(buffer, entry) < 0);
        }
        JournalHealth ifSpoilt = blank ? JournalHealth.SPOILT_BUT_EMPTY : JournalHealth.SPOILT;
        List<Integer> found = IntStream.of(sequences).boxed().toList();
        return new Scan(found, found.contains(0) ? ifSpoilt : JournalHealth.SOUND);
    }

    /** Finds the sectors that wait in it. Nothing is written. */
    Replay load(boolean toWrite) throws IOException {
        Scan scan = scan();
        int[] sequences = scan.sequences().stream().mapToInt(Integer::intValue).toArray();
        JournalHealth health = scan.health();
        if (toWrite && health == JournalHealth.SPOILT) {
            throw damaged("it has an unknown commit ID, and holds writes");
        }
        Replay replay = health == JournalHealth.SOUND ? Replay.of(sequences) : new Replay(0, 0, 0, false);
        first = replay.start();
        used = replay.applies() ? replay.count() : 0;
        sequence = Replay.after(replay.newest(), first == 0 ? 1 : 0);
        for (int i = 0; i < used; i++) {
            storage.read(positionOf(ring(i)), buffer.clear().limit(section.dataAt(0)));
            note(ring(i));
        }
        return replay;
    }

    boolean isEmpty() {
        return waiting.isEmpty();
    }

    boolean isFull() {
        return used == shape.sections();
    }

    /** Adds one sector to the next section, which is written as soon as it is full. The journal must not be full. */
    void add(Sectors sectors, int index) throws IOException {
        if (filled == 0) {
            section.clear(buffer.clear());
        }
        section.encode(buffer, filled++, sectors, index);
        if (filled == section.entries()) {
            writeNext();
        }
    }

    /** Writes what has been added. */
    void commit() throws IOException {
        if (filled > 0) {
            writeNext();
        }
    }

    private void writeNext() throws IOException {
        int index = ring(used);
        filled = 0;
        write(index, sequence);
        note(index);
        used++;
        sequence = Replay.after(sequence, index == shape.sections() - 1 ? 1 : 0);
    }

    /** Replaces those of the sectors that have a newer copy here, written or only added. */
    void overlay(Sectors sectors) throws IOException {
        for (int i = 0; i < sectors.count() && !waiting.isEmpty(); i++) {
            Integer slot = waiting.get(sectors.offset() + (long) i * shape.sectorSize());
            if (slot != null) {
                long start = positionOf(slot / section.entries());
                int entry = slot % section.entries();
                section.decode(
                        storage.read(start + section.entryAt(entry), section.entryLength()),
                        storage.read(start + section.dataAt(entry), shape.sectorSize()),
                        sectors,
                        i);
            }
        }
        for (int entry = 0; entry < filled; entry++) {
            long index = Math.floorDiv(offsetOf(entry) - sectors.offset(), shape.sectorSize());
            if (index >= 0 && index < sectors.count()) {
                decode(entry, sectors, (int) index);
            }
        }
    }

    /** Copies an entry of the section in the buffer. */
    private void decode(int entry, Sectors target, int index) {
        section.decode(
                buffer.slice(section.entryAt(entry), section.entryLength()),
                buffer.slice(section.dataAt(entry), shape.sectorSize()),
                target,
                index);
    }

    /** Puts all that waits in its place, which frees every section. The journal is on disk before, and the sectors after. */
    void drain(Home home) throws IOException {
        storage.sync();
        Sectors room = new Sectors(
                0,
                0,
                new byte[section.entries() * shape.sectorSize()],
                new byte[section.entries() * shape.tagLength()]);
        for (int i = 0; i < used && !waiting.isEmpty(); i++) {
            readUsedPart(ring(i));
            drainSection(room, home);
        }
        storage.sync();
        first = ring(used);
        used = 0;
        waiting.clear();
    }

    /** After small writes, most of a section is padding. */
    private void readUsedPart(int index) throws IOException {
        int start = section.dataAt(0);
        storage.read(positionOf(index), buffer.clear().limit(start));
        int entries = section.entries();
        while (entries > 0 && section.numberIn(buffer, entries - 1) < 0) {
            entries--;
        }
        storage.read(positionOf(index) + start, buffer.limit(section.dataAt(entries)));
        buffer.clear();
    }

    private void drainSection(Sectors room, Home home) throws IOException {
        for (int entry = 0; entry < section.entries(); ) {
            long start = offsetOf(entry);
            int count = 0;
            for (;
                    start >= 0
                            && entry < section.entries()
                            && offsetOf(entry) == start + (long) count * shape.sectorSize();
                    entry++) {
                decode(entry, room, count++);
            }
            if (count == 0) {
                entry++;
            } else {
                home.put(new Sectors(start, count, room.data(), room.tags()));
            }
        }
    }

    /** Once it is drained: a lap of empty sections, after which there is nothing to replay. */
    void empty() throws IOException {
        section.wipe(buffer.clear());
        while (!isFull()) {
            writeNext();
        }
        storage.sync();
        used = 0;
    }

    /**
     * Once it is drained: starts anew after a crash. The section at which a replay begins is spoilt first, so that none
     * follows, and the one that marks that place goes last.
     */
    void erase(int start, int blank) throws IOException {
        first = start;
        section.wipe(buffer.clear());
        for (int i = 0; i < shape.sections(); i++) {
            write(ring(i), blank);
            if (i == 0 || i >= shape.sections() - 2) {
                storage.sync();
            }
        }
        first = 0;
        sequence = Replay.after(blank, 1);
    }

    private void note(int index) throws DamagedException {
        for (int entry = 0; entry < section.entries(); entry++) {
            long offset = offsetOf(entry);
            if (offset >= 0) {
                waiting.put(offset, index * section.entries() + entry);
            }
        }
    }

    /** Of an entry in the buffer; negative if there is none. As in Linux, one past the end is passed over. */
    private long offsetOf(int entry) throws DamagedException {
        long number = section.numberIn(buffer, entry);
        if (number < 0 || number >= shape.size() / IntegritySuperblock.UNIT) {
            return -1;
        }
        if (number * IntegritySuperblock.UNIT % shape.sectorSize() != 0) {
            throw damaged("an entry begins within a sector");
        }
        return number * IntegritySuperblock.UNIT;
    }

    private ByteBuffer read(int index) throws IOException {
        storage.read(positionOf(index), buffer.clear());
        return buffer.clear();
    }

    private void write(int index, int stamp) throws IOException {
        section.stamp(buffer.clear(), index, stamp);
        storage.write(positionOf(index), buffer);
        buffer.clear();
    }

    private int ring(int step) {
        return (first + step) % shape.sections();
    }

    private long positionOf(int index) {
        return IntegritySuperblock.LENGTH + (long) index * section.length();
    }
}
