package org.cryptview.fs.exfat;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.cryptview.fs.fatcore.DirectoryFormat;
import org.cryptview.fs.fatcore.EntrySet;
import org.cryptview.fs.fatcore.ParsedSlots;
import org.cryptview.fs.fatcore.Timestamps;
import org.cryptview.fs.windows.WindowsNames;

/** A file of exFAT is a File entry, a Stream Extension and the File Name entries, with one checksum. Section 7 of the specification has them. */
public final class ExFatDirectoryFormat implements DirectoryFormat {
    /** An eighth of what the specification allows, and some 300,000 files. It bounds the memory. */
    public static final int MOST_SLOTS = 1 << 20;

    /* The types of entry. */
    static final byte BITMAP = (byte) 0x81;
    static final byte UP_CASE_TABLE = (byte) 0x82;
    private static final byte VOLUME_LABEL = (byte) 0x83;
    private static final byte FILE = (byte) 0x85;
    private static final byte STREAM = (byte) 0xc0;
    private static final byte FILE_NAME = (byte) 0xc1;

    /* Their bits. */
    private static final int IN_USE = 0x80;
    private static final int SECONDARY = 0x40;
    private static final int BENIGN = 0x20;

    /* The fields that all entries share. */
    private static final int SECONDARY_COUNT = 1;
    private static final int SET_CHECKSUM = 2;
    private static final int PRIMARY_FLAGS = 4;
    private static final int SECONDARY_FLAGS = 1;
    private static final int FIRST_CLUSTER = 20;
    private static final int DATA_LENGTH = 24;

    private static final int ALLOCATION_POSSIBLE = 1;
    private static final int NO_FAT_CHAIN = 2;

    /* Those of a File entry. */
    private static final int ATTRIBUTES = 4;
    private static final int CREATED = 8;
    private static final int MODIFIED = 12;
    private static final int ACCESSED = 16;
    private static final int CREATED_HUNDREDTHS = 20;
    private static final int MODIFIED_HUNDREDTHS = 21;
    private static final int CREATED_ZONE = 22;
    private static final int MODIFIED_ZONE = 23;
    private static final int ACCESSED_ZONE = 24;

    /* Those of a Stream Extension, and of a File Name. */
    private static final int NAME_LENGTH = 3;
    private static final int NAME_HASH = 4;
    private static final int VALID_DATA_LENGTH = 8;
    private static final int NAME = 2;
    private static final int UNITS_PER_SLOT = 15;

    private static final int SLOT = EntrySet.SLOT;

    private final char[] capitals;
    private final boolean isDirty;

    /** Only on a volume that {@code isDirty} can a crash explain a wrong checksum. */
    ExFatDirectoryFormat(char[] capitals, boolean isDirty) {
        this.capitals = capitals;
        this.isDirty = isDirty;
    }

    /** The slots that a file with this name takes. */
    public static int slotsFor(String name) {
        return slotsForName(name.length());
    }

    static long firstCluster(ByteBuffer slot) {
        return Integer.toUnsignedLong(slot.getInt(FIRST_CLUSTER));
    }

    static long dataLength(ByteBuffer slot) {
        return slot.getLong(DATA_LENGTH);
    }

    @Override
    public int mostSlots() {
        return MOST_SLOTS;
    }

    @Override
    public ParsedSlots parse(ByteBuffer slots) {
        ParsedSlots parsed = new ParsedSlots();
        int count = slots.limit() / SLOT;
        for (int index = 0, length; index < count; index += length) {
            byte type = slots.get(index * SLOT);
            length = 1;
            if (type == FILE || (type & (IN_USE | SECONDARY | BENIGN)) == (IN_USE | BENIGN)) {
                int stated = 1 + Byte.toUnsignedInt(slots.get(index * SLOT + SECONDARY_COUNT));
                while (length < stated
                        && index + length < count
                        && isSecondaryInUse(slots.get((index + length) * SLOT))) {
                    length++;
                }
                parseSet(
                        slots.slice(index * SLOT, length * SLOT).order(LITTLE_ENDIAN), index, length == stated, parsed);
            } else if (type == BITMAP || type == UP_CASE_TABLE) {
                addAllocation(slot(slots, index), ALLOCATION_POSSIBLE, parsed);
            } else if (isSecondaryInUse(type)) {
                parsed.orphans().add(index);
            } else if (isInUse(type) && type != VOLUME_LABEL) {
                parsed.damage()
                        .add("a folder has an entry of the unknown type 0x"
                                + HexFormat.of().toHexDigits(type));
            }
        }
        return parsed;
    }

    @Override
    public boolean isInUse(byte first) {
        return (first & IN_USE) != 0;
    }

    @Override
    public byte deleted(byte first) {
        return (byte) (((first & ~IN_USE & 0xff) == 0 ? FILE_NAME : first) & ~IN_USE);
    }

    @Override
    public String inCapitals(String name) {
        return WindowsNames.inCapitals(name, capitals);
    }

    @Override
    public void name(EntrySet set, String name, Predicate<String> isTaken) {
        set.name = name;
        set.slots = slotsFor(name) + set.unknown.length / SLOT;
    }

    /** Its checksum covers all of a set, and exfat-fuse shows no files at all beside a part of one. */
    @Override
    public boolean keepsSetsInOneSector() {
        return true;
    }

    @Override
    public int primarySlot(EntrySet set) {
        return set.firstSlot;
    }

    @Override
    public void write(EntrySet set, ByteBuffer slots) {
        slots.put(0, FILE).put(SECONDARY_COUNT, (byte) (set.slots - 1));
        slot(slots, 1).put(0, STREAM).put(NAME_LENGTH, (byte) set.name.length()).putChar(NAME_HASH, hashOf(set.name));
        for (int at = 0; at < set.name.length(); at++) {
            slot(slots, 2 + at / UNITS_PER_SLOT)
                    .put(0, FILE_NAME)
                    .putChar(NAME + at % UNITS_PER_SLOT * Character.BYTES, set.name.charAt(at));
        }
        slots.put(slotsFor(set.name) * SLOT, set.unknown);
        update(set, slots);
    }

    @Override
    public void update(EntrySet set, ByteBuffer slots) {
        slots.putChar(ATTRIBUTES, (char) set.attributes)
                .putInt(CREATED, Timestamps.dateAndTime(set.created))
                .putInt(MODIFIED, Timestamps.dateAndTime(set.modified))
                .putInt(ACCESSED, Timestamps.dateAndTime(set.accessed))
                .put(CREATED_HUNDREDTHS, Timestamps.hundredths(set.created))
                .put(MODIFIED_HUNDREDTHS, Timestamps.hundredths(set.modified))
                .put(CREATED_ZONE, Timestamps.zone(set.created))
                .put(MODIFIED_ZONE, Timestamps.zone(set.modified))
                .put(ACCESSED_ZONE, Timestamps.zone(set.accessed));
        ByteBuffer stream = slot(slots, 1);
        int flags = (stream.get(SECONDARY_FLAGS) & ~NO_FAT_CHAIN)
                | ALLOCATION_POSSIBLE
                | (set.contiguous ? NO_FAT_CHAIN : 0);
        stream.put(SECONDARY_FLAGS, (byte) flags)
                .putLong(VALID_DATA_LENGTH, set.validLength)
                .putInt(FIRST_CLUSTER, (int) set.firstCluster)
                .putLong(DATA_LENGTH, set.size);
        slots.putChar(SET_CHECKSUM, checksumOf(slots));
    }

    @Override
    public void clearArchiveAttribute(ByteBuffer slots) {
        slots.putChar(ATTRIBUTES, (char) (slots.getChar(ATTRIBUTES) & ~EntrySet.ARCHIVE));
        slots.putChar(SET_CHECKSUM, checksumOf(slots));
    }

    @Override
    public ByteBuffer dots(EntrySet directory) {
        return ByteBuffer.allocate(0);
    }

    @Override
    public void setParent(ByteBuffer slots, long parentCluster) {}

    @Override
    public long created(Instant time) {
        return Timestamps.utc(time);
    }

    @Override
    public long modified(Instant time) {
        return Timestamps.utc(time);
    }

    /** To two seconds. */
    @Override
    public long accessed(Instant time) {
        long stamp = Timestamps.utc(time);
        return Timestamps.of(Timestamps.dateAndTime(stamp), (byte) 0, Timestamps.zone(stamp));
    }

    /** A set that another primary begins, such as a volume's GUID, is only kept. */
    private void parseSet(ByteBuffer slots, int index, boolean isWhole, ParsedSlots parsed) {
        int count = slots.limit() / SLOT;
        int known = 1;
        if (slots.get(0) != FILE) {
            addAllocation(slots, slots.get(PRIMARY_FLAGS), parsed);
        } else {
            boolean sumIsRight = slots.getChar(SET_CHECKSUM) == checksumOf(slots);
            // Only the first two slots change while a file exists.
            boolean mayBeTorn = isDirty && (index + 1) % EntrySet.SLOTS_PER_SECTOR == 0;
            Optional<String> fault = !isWhole
                    ? Optional.of("lacks some of its entries")
                    : !sumIsRight && !mayBeTorn ? Optional.of("does not match its checksum") : faultOf(slots);
            if (fault.isPresent()) {
                parsed.damage().add("a file in a folder " + fault.get());
                return;
            }
            EntrySet set = read(slots, index);
            parsed.files().add(set);
            if (!sumIsRight) {
                parsed.torn().add(set);
            }
            known = slotsFor(set.name);
        }
        for (int other = known; other < count; other++) {
            addAllocation(slot(slots, other), slots.get(other * SLOT + SECONDARY_FLAGS), parsed);
        }
    }

    private static Optional<String> faultOf(ByteBuffer slots) {
        int count = slots.limit() / SLOT;
        int nameLength = count < 2 ? 0 : Byte.toUnsignedInt(slots.get(SLOT + NAME_LENGTH));
        int known = slotsForName(nameLength);
        if (nameLength == 0
                || slots.get(SLOT) != STREAM
                || count < known
                || IntStream.range(2, known).anyMatch(index -> slots.get(index * SLOT) != FILE_NAME)) {
            return Optional.of("has no name");
        }
        if (IntStream.range(known, count)
                .anyMatch(index -> (slots.get(index * SLOT) & BENIGN) == 0 && slots.get(index * SLOT) != FILE_NAME)) {
            return Optional.of("has an entry that is critical, and unknown");
        }
        long validLength = slots.getLong(SLOT + VALID_DATA_LENGTH);
        return validLength < 0 || validLength > dataLength(slot(slots, 1))
                ? Optional.of("has an impossible size")
                : Optional.empty();
    }

    private static EntrySet read(ByteBuffer slots, int index) {
        ByteBuffer stream = slot(slots, 1);
        char[] name = new char[Byte.toUnsignedInt(stream.get(NAME_LENGTH))];
        for (int at = 0; at < name.length; at++) {
            name[at] = slots.getChar((2 + at / UNITS_PER_SLOT) * SLOT + NAME + at % UNITS_PER_SLOT * Character.BYTES);
        }
        EntrySet set = allocationOf(stream, stream.get(SECONDARY_FLAGS));
        set.firstSlot = index;
        set.slots = slots.limit() / SLOT;
        set.name = new String(name);
        set.attributes = slots.getChar(ATTRIBUTES);
        set.validLength = stream.getLong(VALID_DATA_LENGTH);
        set.created = Timestamps.of(slots.getInt(CREATED), slots.get(CREATED_HUNDREDTHS), slots.get(CREATED_ZONE));
        set.modified = Timestamps.of(slots.getInt(MODIFIED), slots.get(MODIFIED_HUNDREDTHS), slots.get(MODIFIED_ZONE));
        set.accessed = Timestamps.of(slots.getInt(ACCESSED), (byte) 0, slots.get(ACCESSED_ZONE));
        int known = slotsFor(set.name) * SLOT;
        if (known < slots.limit()) {
            set.unknown = new byte[slots.limit() - known];
            slots.get(known, set.unknown);
        }
        return set;
    }

    private static void addAllocation(ByteBuffer slot, int flags, ParsedSlots parsed) {
        if ((flags & ALLOCATION_POSSIBLE) != 0 && dataLength(slot) > 0) {
            parsed.otherAllocations().add(allocationOf(slot, flags));
        }
    }

    private static EntrySet allocationOf(ByteBuffer slot, int flags) {
        EntrySet set = new EntrySet();
        set.firstCluster = firstCluster(slot);
        set.size = dataLength(slot);
        set.contiguous = (flags & NO_FAT_CHAIN) != 0;
        return set;
    }

    private char hashOf(String name) {
        char hash = 0;
        for (char unit : inCapitals(name).toCharArray()) {
            hash = addTo(addTo(hash, (byte) unit), (byte) (unit >> Byte.SIZE));
        }
        return hash;
    }

    private static char checksumOf(ByteBuffer slots) {
        char sum = 0;
        for (int at = 0; at < slots.limit(); at++) {
            sum = at == SET_CHECKSUM || at == SET_CHECKSUM + 1 ? sum : addTo(sum, slots.get(at));
        }
        return sum;
    }

    private static char addTo(char sum, byte next) {
        return (char) ((sum << 15 | sum >> 1) + Byte.toUnsignedInt(next));
    }

    private static int slotsForName(int length) {
        return 2 + (length + UNITS_PER_SLOT - 1) / UNITS_PER_SLOT;
    }

    private static boolean isSecondaryInUse(byte type) {
        return (type & (IN_USE | SECONDARY)) == (IN_USE | SECONDARY);
    }

    private static ByteBuffer slot(ByteBuffer slots, int index) {
        return slots.slice(index * SLOT, SLOT).order(LITTLE_ENDIAN);
    }
}
