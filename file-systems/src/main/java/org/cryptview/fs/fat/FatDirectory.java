package org.cryptview.fs.fat;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.cryptview.storage.Part;
import org.cryptview.storage.Storage;

/** A copy of a FAT directory: slots of 32 bytes, each a short entry or a piece of the next short entry's long name. */
public final class FatDirectory {
    public static final int SLOT = 32;
    public static final int MOST_SLOTS = 65_536;

    /** Where a slot has its 13 UTF-16 units of a long name. */
    private static final int[] UNITS_AT = {1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30};

    /** No volume states the code page of its short names. This is Linux's default. */
    private static final Charset SHORT_NAMES = Charset.forName("IBM437");

    private static final int SHORT_NAME = 11;
    private static final byte DELETED = (byte) 0xe5;
    private static final byte ESCAPED_E5 = 0x05;
    private static final int LAST_PIECE = 0x40;

    private static final int ATTRIBUTES_AT = 11;
    private static final int LABEL = 0x08;
    private static final int FOLDER = 0x10;
    private static final int LONG_NAME = 0x0f;

    private static final int CASE_AT = 12;
    private static final int LOWER_BASE = 0x08;
    private static final int LOWER_EXTENSION = 0x10;
    private static final int CHECKSUM_AT = 13;

    private final Part extents;
    private final ByteBuffer bytes;
    private final boolean isFat32;

    FatDirectory(Part extents, ByteBuffer bytes, boolean isFat32) {
        this.extents = extents;
        this.bytes = bytes;
        this.isFat32 = isFat32;
    }

    /** The slots that an entry with this long name takes. */
    public static int slotsFor(String name) {
        return 1 + (name.length() + UNITS_AT.length - 1) / UNITS_AT.length;
    }

    /** Without ".", "..", the volume's label and what has been deleted. */
    public List<FatEntry> entries() {
        List<FatEntry> entries = new ArrayList<>();
        for (int index = 0; index < bytes.limit() / SLOT && slot(index).get(0) != 0; index++) {
            ByteBuffer slot = slot(index);
            // The pieces of a long name have the label's attribute too.
            if (slot.get(0) != DELETED
                    && (slot.get(ATTRIBUTES_AT) & LABEL) == 0
                    && !List.of(".", "..").contains(shortName(slot))) {
                entries.add(new FatEntry(
                        longName(index).orElseGet(() -> shortName(slot)),
                        (slot.get(ATTRIBUTES_AT) & FOLDER) != 0,
                        (isFat32 ? slot.getChar(20) << 16 : 0) | slot.getChar(26),
                        Integer.toUnsignedLong(slot.getInt(28)),
                        time(slot.getChar(24), slot.getChar(22)),
                        index));
            }
        }
        return entries;
    }

    /** Gives an entry another long name, which must take as many slots as the one that it has. */
    public void rename(FatEntry entry, String name) throws IOException {
        if (longName(entry.slot())
                .filter(old -> slotsFor(old) == slotsFor(name))
                .isEmpty()) {
            throw new IOException("the directory entry for " + name + " has no room for that name");
        }
        for (int at = 0; at < (slotsFor(name) - 1) * UNITS_AT.length; at++) {
            char unit = at < name.length() ? name.charAt(at) : at == name.length() ? '\0' : Character.MAX_VALUE;
            slot(entry.slot() - 1 - at / UNITS_AT.length).putChar(UNITS_AT[at % UNITS_AT.length], unit);
        }
    }

    /** Writes it at the place that it was read from. */
    public void writeTo(Storage volume) throws IOException {
        extents.on(volume).write(0, bytes.duplicate());
    }

    /** The pieces lie before the short entry, the first one nearest. Any that are left from another entry do not count. */
    private Optional<String> longName(int index) {
        byte checksum = checksum(slot(index));
        StringBuilder name = new StringBuilder();
        for (int number = 1; number <= index; number++) {
            ByteBuffer piece = slot(index - number);
            if (piece.get(ATTRIBUTES_AT) != LONG_NAME
                    || (piece.get(0) & ~LAST_PIECE) != number
                    || piece.get(CHECKSUM_AT) != checksum) {
                break;
            }
            for (int at : UNITS_AT) {
                name.append(piece.getChar(at));
            }
            if ((piece.get(0) & LAST_PIECE) != 0) {
                return Optional.of(name.toString().split("\0", 2)[0]).filter(text -> !text.isEmpty());
            }
        }
        return Optional.empty();
    }

    private static byte checksum(ByteBuffer slot) {
        int sum = 0;
        for (int at = 0; at < SHORT_NAME; at++) {
            sum = ((sum << 7 | sum >> 1) + slot.get(at)) & 0xff;
        }
        return (byte) sum;
    }

    private static String shortName(ByteBuffer slot) {
        byte[] name = new byte[SHORT_NAME];
        slot.get(0, name);
        name[0] = name[0] == ESCAPED_E5 ? DELETED : name[0];
        String text = new String(name, SHORT_NAMES);
        String base = inCase(text.substring(0, 8), (slot.get(CASE_AT) & LOWER_BASE) != 0);
        String extension = inCase(text.substring(8), (slot.get(CASE_AT) & LOWER_EXTENSION) != 0);
        return extension.isEmpty() ? base : base + "." + extension;
    }

    private static String inCase(String padded, boolean lower) {
        return (lower ? padded.toLowerCase(Locale.ROOT) : padded).stripTrailing();
    }

    /** Some devices leave the fields at zero or out of range, which must not keep a file from being read. */
    private static LocalDateTime time(int date, int time) {
        return LocalDateTime.of(1980 + (date >> 9), 1, 1, 0, 0)
                .plusMonths(Math.max(1, (date >> 5) & 0xf) - 1)
                .plusDays(Math.max(1, date & 0x1f) - 1)
                .plusHours(time >> 11)
                .plusMinutes((time >> 5) & 0x3f)
                .plusSeconds(2L * (time & 0x1f));
    }

    private ByteBuffer slot(int index) {
        return bytes.slice(index * SLOT, SLOT).order(LITTLE_ENDIAN);
    }
}
