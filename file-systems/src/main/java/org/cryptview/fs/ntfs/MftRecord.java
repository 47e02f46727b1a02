package org.cryptview.fs.ntfs;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;

/** One record of the master file table. */
record MftRecord(
        long number, int sequence, boolean isInUse, boolean isDirectory, long base, List<Attribute> attributes) {
    private static final int SEQUENCE = 16;
    private static final int FIRST_ATTRIBUTE = 20;
    private static final int FLAGS = 22;
    private static final int BYTES_IN_USE = 24;
    private static final int BASE_REFERENCE = 32;

    private static final int IN_USE = 1;
    private static final int DIRECTORY = 2;

    private static final int END_OF_ATTRIBUTES = -1;
    private static final int ATTRIBUTE_LENGTH = 4;
    private static final int SHORTEST_ATTRIBUTE = 24;

    /** A reference has the number of a record in so many bits, and its sequence number in the rest. */
    private static final int NUMBER_BITS = 48;

    static long numberIn(long reference) {
        return reference & ((1L << NUMBER_BITS) - 1);
    }

    static MftRecord parse(long number, ByteBuffer bytes) throws CorruptionException {
        DiskFields whole = Fixups.undo(new DiskFields(bytes, "record " + number), "FILE");
        DiskFields used = whole.slice(0, whole.i32(BYTES_IN_USE));
        List<Attribute> attributes = new ArrayList<>();
        for (int at = used.u16(FIRST_ATTRIBUTE); used.i32(at) != END_OF_ATTRIBUTES; ) {
            int length = used.i32(at + ATTRIBUTE_LENGTH);
            used.require(length >= SHORTEST_ATTRIBUTE, "has an attribute that is too short");
            attributes.add(Attribute.of(used.slice(at, length)));
            at += length;
        }
        int flags = used.u16(FLAGS);
        return new MftRecord(
                number,
                used.u16(SEQUENCE),
                (flags & IN_USE) != 0,
                (flags & DIRECTORY) != 0,
                used.i64(BASE_REFERENCE),
                attributes);
    }

    /** Whether a reference is to this file, and not to an earlier one that had the record. A sequence number of zero fits any. */
    boolean isMeantBy(long reference) {
        long wanted = reference >>> NUMBER_BITS;
        return isInUse && numberIn(reference) == number && (wanted == 0 || wanted == sequence);
    }
}
