package org.cryptview.fs.fat;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.cryptview.fs.fatcore.DirectoryFormat;
import org.cryptview.fs.fatcore.EntrySet;
import org.cryptview.fs.fatcore.ParsedSlots;
import org.cryptview.fs.fatcore.Timestamps;
import org.cryptview.fs.windows.WindowsNames;

/** A file of FAT is a short entry, after the pieces of its long name if it has one. The last piece comes first. */
public final class FatDirectoryFormat implements DirectoryFormat {
    /** The specification's limit. */
    public static final int MOST_SLOTS = 65_536;

    private static final int SLOT = EntrySet.SLOT;
    private static final byte DELETED = (byte) 0xe5;

    /* The fields of a short entry. Each time is followed by its date. */
    private static final int ATTRIBUTES = 11;
    private static final int NT_FLAGS = 12;
    private static final int CREATION_HUNDREDTHS = 13;
    private static final int CREATION_TIME = 14;
    private static final int ACCESS_DATE = 18;
    private static final int CLUSTER_HIGH = 20;
    private static final int WRITE_TIME = 22;
    private static final int CLUSTER_LOW = 26;
    private static final int FILE_SIZE = 28;

    private static final int LABEL = 0x08;
    private static final int LONG_NAME = 0x0f;
    private static final int LONG_NAME_MASK = 0x3f;
    private static final int SMALL_BASE = 0x08;
    private static final int SMALL_EXTENSION = 0x10;
    private static final int CASE_FLAGS = SMALL_BASE | SMALL_EXTENSION;

    /* Those of a piece, which begins with its number, and where it has its 13 units of UTF-16. */
    private static final int LAST_PIECE = 0x40;
    private static final int CHECKSUM = 13;
    private static final int[] UNITS = {1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30};

    private static final byte[] DOT = ".          ".getBytes(ISO_8859_1);
    private static final byte[] DOT_DOT = "..         ".getBytes(ISO_8859_1);

    private final boolean isFat32;

    FatDirectoryFormat(boolean isFat32) {
        this.isFat32 = isFat32;
    }

    /** The most slots that a file with this name takes. */
    public static int slotsFor(String name) {
        return 1 + (name.length() + UNITS.length - 1) / UNITS.length;
    }

    @Override
    public int mostSlots() {
        return MOST_SLOTS;
    }

    /** Without ".", ".." and the volume's label. */
    @Override
    public ParsedSlots parse(ByteBuffer slots) {
        ParsedSlots parsed = new ParsedSlots();
        List<Integer> pieces = parsed.orphans();
        for (int index = 0; index < slots.limit() / SLOT; index++) {
            ByteBuffer slot = slot(slots, index);
            byte[] shortName = shortName(slot);
            if (isInUse(slot.get(0)) && isPiece(slot)) {
                pieces.add(index);
            } else if (isInUse(slot.get(0))
                    && (slot.get(ATTRIBUTES) & LABEL) == 0
                    && !Arrays.equals(shortName, DOT)
                    && !Arrays.equals(shortName, DOT_DOT)) {
                EntrySet set = read(slots, index);
                pieces.subList(pieces.size() - (set.slots - 1), pieces.size()).clear();
                parsed.files().add(set);
            }
        }
        return parsed;
    }

    @Override
    public boolean isInUse(byte first) {
        return first != 0 && first != DELETED;
    }

    @Override
    public byte deleted(byte first) {
        return DELETED;
    }

    @Override
    public String inCapitals(String name) {
        return WindowsNames.inCapitals(name);
    }

    /** As with Linux's shortname=mixed, only a short name in capitals gets no long one. */
    @Override
    public void name(EntrySet set, String name, Predicate<String> isTaken) {
        set.name = name;
        set.alias = ShortNames.isShort(name) ? "" : ShortNames.aliasFor(name, isTaken);
        set.slots = set.alias.isEmpty() ? 1 : slotsFor(name);
    }

    @Override
    public boolean keepsSetsInOneSector() {
        return false;
    }

    @Override
    public int primarySlot(EntrySet set) {
        return set.firstSlot + set.slots - 1;
    }

    @Override
    public void write(EntrySet set, ByteBuffer slots) {
        byte[] shortName = ShortNames.encode(set.alias.isEmpty() ? set.name : set.alias);
        int pieces = set.slots - 1;
        for (int number = 1; number <= pieces; number++) {
            ByteBuffer piece = slot(slots, pieces - number);
            piece.put(0, (byte) (number | (number == pieces ? LAST_PIECE : 0)))
                    .put(ATTRIBUTES, (byte) LONG_NAME)
                    .put(CHECKSUM, ShortNames.checksum(shortName));
            for (int i = 0; i < UNITS.length; i++) {
                int at = (number - 1) * UNITS.length + i;
                piece.putChar(
                        UNITS[i],
                        at < set.name.length()
                                ? set.name.charAt(at)
                                : at == set.name.length() ? '\0' : Character.MAX_VALUE);
            }
        }
        slot(slots, pieces).put(0, shortName);
        update(set, slots);
    }

    @Override
    public void update(EntrySet set, ByteBuffer slots) {
        ByteBuffer slot = lastSlot(slots);
        slot.put(ATTRIBUTES, (byte) set.attributes)
                .put(NT_FLAGS, (byte)
                        ((slot.get(NT_FLAGS) & CASE_FLAGS) | (set.unknown.length == 0 ? 0 : set.unknown[0])))
                .put(CREATION_HUNDREDTHS, Timestamps.hundredths(set.created))
                .putInt(CREATION_TIME, Timestamps.dateAndTime(set.created))
                .putChar(ACCESS_DATE, (char) (Timestamps.dateAndTime(set.accessed) >>> 16))
                .putInt(WRITE_TIME, Timestamps.dateAndTime(set.modified))
                .putInt(FILE_SIZE, (int) set.size);
        setCluster(slot, set.firstCluster);
    }

    @Override
    public void clearArchiveAttribute(ByteBuffer slots) {
        lastSlot(slots).put(ATTRIBUTES, (byte) (lastSlot(slots).get(ATTRIBUTES) & ~EntrySet.ARCHIVE));
    }

    @Override
    public ByteBuffer dots(EntrySet directory) {
        ByteBuffer slots = ByteBuffer.allocate(2 * SLOT).order(LITTLE_ENDIAN);
        update(directory, slot(slots, 0).put(0, DOT));
        update(directory, slot(slots, 1).put(0, DOT_DOT));
        return slots;
    }

    @Override
    public void setParent(ByteBuffer slots, long parentCluster) {
        if (slots.limit() >= 2 * SLOT && Arrays.equals(shortName(slot(slots, 1)), DOT_DOT)) {
            setCluster(slot(slots, 1), parentCluster);
        }
    }

    @Override
    public long created(Instant time) {
        return Timestamps.local(time);
    }

    /** To two seconds. */
    @Override
    public long modified(Instant time) {
        return Integer.toUnsignedLong(Timestamps.dateAndTime(Timestamps.local(time)));
    }

    /** To the day. */
    @Override
    public long accessed(Instant time) {
        return modified(time) & 0xffff_0000L;
    }

    private EntrySet read(ByteBuffer slots, int index) {
        ByteBuffer slot = slot(slots, index);
        int flags = slot.get(NT_FLAGS);
        String shortName =
                ShortNames.decode(shortName(slot), (flags & SMALL_BASE) != 0, (flags & SMALL_EXTENSION) != 0);
        EntrySet set = new EntrySet();
        set.name = shortName;
        set.slots = 1;
        readLongName(slots, index, set);
        set.alias = set.slots > 1 ? shortName : "";
        set.firstSlot = index + 1 - set.slots;
        set.attributes = Byte.toUnsignedInt(slot.get(ATTRIBUTES));
        set.firstCluster = (isFat32 ? (long) slot.getChar(CLUSTER_HIGH) << 16 : 0) | slot.getChar(CLUSTER_LOW);
        set.size = set.isDirectory() ? 0 : Integer.toUnsignedLong(slot.getInt(FILE_SIZE));
        set.validLength = set.size;
        set.created = Timestamps.of(slot.getInt(CREATION_TIME), slot.get(CREATION_HUNDREDTHS), (byte) 0);
        set.modified = Integer.toUnsignedLong(slot.getInt(WRITE_TIME));
        set.accessed = (long) slot.getChar(ACCESS_DATE) << 16;
        // Windows 10 marks a file that EFS encrypts in the other flags.
        if ((flags & ~CASE_FLAGS) != 0) {
            set.unknown = new byte[] {(byte) (flags & ~CASE_FLAGS)};
        }
        return set;
    }

    /** Pieces that are left from another entry do not count. */
    private static void readLongName(ByteBuffer slots, int index, EntrySet set) {
        byte checksum = ShortNames.checksum(shortName(slot(slots, index)));
        StringBuilder name = new StringBuilder();
        for (int number = 1; number <= index && name.length() <= WindowsNames.LONGEST; number++) {
            ByteBuffer piece = slot(slots, index - number);
            if (!isPiece(piece) || (piece.get(0) & ~LAST_PIECE) != number || piece.get(CHECKSUM) != checksum) {
                return;
            }
            for (int at : UNITS) {
                name.append(piece.getChar(at));
            }
            if ((piece.get(0) & LAST_PIECE) != 0) {
                int length = name.indexOf("\0") < 0 ? name.length() : name.indexOf("\0");
                if (length > 0 && length <= WindowsNames.LONGEST) {
                    set.name = name.substring(0, length);
                    set.slots = number + 1;
                }
                return;
            }
        }
    }

    /** Before FAT32, OS/2 has the high half for a use of its own. */
    private void setCluster(ByteBuffer slot, long cluster) {
        slot.putChar(CLUSTER_LOW, (char) cluster);
        if (isFat32) {
            slot.putChar(CLUSTER_HIGH, (char) (cluster >>> 16));
        }
    }

    private static boolean isPiece(ByteBuffer slot) {
        return (slot.get(ATTRIBUTES) & LONG_NAME_MASK) == LONG_NAME;
    }

    private static byte[] shortName(ByteBuffer slot) {
        byte[] name = new byte[ShortNames.LENGTH];
        slot.get(0, name);
        return name;
    }

    private static ByteBuffer lastSlot(ByteBuffer slots) {
        return slot(slots, slots.limit() / SLOT - 1);
    }

    private static ByteBuffer slot(ByteBuffer slots, int index) {
        return slots.slice(index * SLOT, SLOT).order(LITTLE_ENDIAN);
    }
}
