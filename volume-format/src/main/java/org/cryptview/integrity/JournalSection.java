package org.cryptview.integrity;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;

/**
 * The layout of one section of the journal, in units of 512 bytes that each end in a commit ID. The first eight have the
 * entries: a sector's number, the bytes of its data that the IDs displace, and its tag. The data follows.
 */
record JournalSection(int sectorSize, int tagLength) {
    /** The commit IDs go round through so many sequences, one for each lap of the journal. */
    static final int SEQUENCES = 4;

    private static final int UNIT = IntegritySuperblock.UNIT;
    private static final int ENTRY_UNITS = 8;
    private static final int ID_AT = UNIT - Long.BYTES;
    private static final long ID_STEP = 0x1111_1111_1111_1111L;
    private static final long UNUSED = 0xffff_ffffL << Integer.SIZE;

    private static final byte[] NO_ENTRIES = new byte[ENTRY_UNITS * UNIT];

    int entries() {
        return ID_AT / entryLength() * ENTRY_UNITS;
    }

    int length() {
        return dataAt(entries());
    }

    int entryLength() {
        int bytes = Long.BYTES * (1 + sectorSize / UNIT) + tagLength;
        return bytes + Math.floorMod(-bytes, Long.BYTES);
    }

    /** Entries go through the eight units in turn. */
    int entryAt(int entry) {
        return entry % ENTRY_UNITS * UNIT + entry / ENTRY_UNITS * entryLength();
    }

    int dataAt(int entry) {
        return ENTRY_UNITS * UNIT + entry * sectorSize;
    }

    ByteBuffer allocate() {
        return ByteBuffer.allocateDirect(length()).order(LITTLE_ENDIAN);
    }

    /** Marks every entry as unused. What their data units hold no longer counts. */
    void clear(ByteBuffer section) {
        section.put(0, NO_ENTRIES);
        for (int entry = 0; entry < entries(); entry++) {
            section.putLong(entryAt(entry), UNUSED);
        }
    }

    /** The same, but it keeps no copy of a sector that may have been written over since. */
    void wipe(ByteBuffer section) {
        section.put(0, new byte[length()]);
        clear(section);
    }

    /** Copies one of the sectors, the one at {@code index}, into an entry. */
    void encode(ByteBuffer section, int entry, Sectors sectors, int index) {
        section.put(dataAt(entry), sectors.data(), index * sectorSize, sectorSize);
        section.position(entryAt(entry)).putLong((sectors.offset() + (long) index * sectorSize) / UNIT);
        for (int at = ID_AT; at < sectorSize; at += UNIT) {
            section.putLong(section.getLong(dataAt(entry) + at));
        }
        section.put(sectors.tags(), index * tagLength, tagLength).clear();
    }

    /** The number in an entry, in units of 512 bytes. It is negative if the entry is unused. */
    long numberIn(ByteBuffer section, int entry) {
        return section.getLong(entryAt(entry));
    }

    /** Copies one sector out, to the place {@code index} of the target. Both buffers begin with what the entry has. */
    void decode(ByteBuffer entry, ByteBuffer data, Sectors target, int index) {
        data.get(0, target.data(), index * sectorSize, sectorSize);
        for (int unit = 0; unit < sectorSize / UNIT; unit++) {
            entry.get(Long.BYTES * (1 + unit), target.data(), index * sectorSize + unit * UNIT + ID_AT, Long.BYTES);
        }
        entry.get(Long.BYTES * (1 + sectorSize / UNIT), target.tags(), index * tagLength, tagLength);
    }

    void stamp(ByteBuffer section, int index, int sequence) {
        int units = length() / UNIT;
        for (int unit = 0; unit < units; unit++) {
            section.putLong(unit * UNIT + ID_AT, id(index, unit, sequence));
        }
    }

    /** The sequences that a section's units have, a bit for each. With more than one, it is torn. With an unknown ID, there are none. */
    int sequencesIn(ByteBuffer section, int index) {
        int found = 0;
        for (int unit = 0; unit < length() / UNIT; unit++) {
            long step = section.getLong(unit * UNIT + ID_AT) ^ place(index, unit);
            long sequence = step / ID_STEP - 1;
            if (step % ID_STEP != 0 || sequence < 0 || sequence >= SEQUENCES) {
                return 0;
            }
            found |= 1 << sequence;
        }
        return found;
    }

    private static long id(int index, int unit, int sequence) {
        return (ID_STEP * (sequence + 1)) ^ place(index, unit);
    }

    private static long place(int index, int unit) {
        return (long) index << Integer.SIZE | unit;
    }
}
