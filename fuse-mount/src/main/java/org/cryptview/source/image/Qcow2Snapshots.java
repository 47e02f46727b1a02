package org.cryptview.source.image;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.cryptview.source.HeaderFields;
import org.cryptview.storage.Storage;

/** Reads the table of the snapshots inside a qcow2 image. If that is damaged, it is left to qemu to say so. */
final class Qcow2Snapshots {
    private static final int COUNT_AT = 60;
    private static final int TABLE_AT = 64;

    /** The fixed part of an entry. Its extra data, its ID and its name follow, and padding to a multiple of 8. */
    private static final int ENTRY = 40;

    private static final int ID_LENGTH_AT = 12;
    private static final int NAME_LENGTH_AT = 14;
    private static final int EXTRA_LENGTH_AT = 36;

    private static final int MOST_NAMED = 16;
    private static final int LONGEST_NAME = 256;

    private Qcow2Snapshots() {}

    /** A phrase for each of the first few, and one for the rest. */
    static List<String> of(Storage image) throws IOException {
        ByteBuffer header = HeaderFields.read(image, 0, HeaderFields.SECTOR);
        long count = Integer.toUnsignedLong(header.getInt(COUNT_AT));
        List<String> phrases = new ArrayList<>();
        for (long at = header.getLong(TABLE_AT); phrases.size() < Math.min(count, MOST_NAMED); ) {
            ByteBuffer entry = HeaderFields.read(image, at, ENTRY);
            long nameAt =
                    at + ENTRY + Integer.toUnsignedLong(entry.getInt(EXTRA_LENGTH_AT)) + entry.getChar(ID_LENGTH_AT);
            int length = entry.getChar(NAME_LENGTH_AT);
            phrases.add("the internal snapshot '"
                    + UTF_8.decode(HeaderFields.read(image, nameAt, Math.min(length, LONGEST_NAME))) + "'");
            at = (nameAt + length + 7) & ~7L;
        }
        if (count > MOST_NAMED) {
            phrases.add((count - MOST_NAMED) + " more that 'qemu-img snapshot -l' lists");
        }
        return phrases;
    }
}
