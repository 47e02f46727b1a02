package org.cryptview.fs.ntfs;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;

/** The update sequence of a record or of an index block. */
final class Fixups {
    /** A structure of several sectors ends each with the same number, whatever size the disk's own sectors have. */
    private static final int FIXUP_STRIDE = 512;

    private static final int FIXUP_OFFSET = 4;
    private static final int FIXUP_COUNT = 6;

    private Fixups() {}

    /** Checks the signature and that every sector is of the same write, and puts back the bytes that the numbers for that have covered. */
    static DiskFields undo(DiskFields fields, String magic) throws CorruptionException {
        fields.require(fields.beginsWith(magic), "lacks its signature");
        int array = fields.u16(FIXUP_OFFSET);
        int sectors = fields.length() / FIXUP_STRIDE;
        fields.require(
                fields.u16(FIXUP_COUNT) == sectors + 1
                        && array + (sectors + 1) * Short.BYTES <= FIXUP_STRIDE - Short.BYTES,
                "has an impossible update sequence");
        for (int sector = 1; sector <= sectors; sector++) {
            int last = sector * FIXUP_STRIDE - Short.BYTES;
            fields.require(fields.u16(last) == fields.u16(array), "was written only in part");
            fields.view().order(LITTLE_ENDIAN).putChar(last, (char) fields.u16(array + sector * Short.BYTES));
        }
        return fields;
    }
}
