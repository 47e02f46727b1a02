package org.cryptview.fs.ntfs;

import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;

/** One attribute record. A long value has several, each for a range of its clusters. */
record Attribute(int type, String name, DiskFields fields) {
    static final int STANDARD_INFORMATION = 0x10;
    static final int LIST = 0x20;
    static final int FILE_NAME = 0x30;
    static final int VOLUME_INFORMATION = 0x70;
    static final int DATA = 0x80;
    static final int INDEX_ROOT = 0x90;
    static final int INDEX_ALLOCATION = 0xa0;
    static final int BITMAP = 0xb0;
    static final int REPARSE_POINT = 0xc0;

    private static final int TYPE = 0;
    private static final int NON_RESIDENT = 8;
    private static final int NAME_LENGTH = 9;
    private static final int NAME_OFFSET = 10;
    private static final int FLAGS = 12;
    private static final int VALUE_LENGTH = 16;
    private static final int VALUE_OFFSET = 20;
    private static final int FIRST_CLUSTER = 16;
    private static final int LAST_CLUSTER = 24;
    private static final int RUNS_OFFSET = 32;
    private static final int COMPRESSION_UNIT = 34;
    private static final int DATA_SIZE = 48;
    private static final int INITIALISED_SIZE = 56;

    private static final int COMPRESSION_MASK = 0xff;
    private static final int ENCRYPTED = 0x4000;

    static Attribute of(DiskFields fields) throws CorruptionException {
        return new Attribute(fields.i32(TYPE), fields.text(fields.u16(NAME_OFFSET), fields.u8(NAME_LENGTH)), fields);
    }

    boolean isResident() throws CorruptionException {
        return fields.u8(NON_RESIDENT) == 0;
    }

    DiskFields residentValue() throws CorruptionException {
        fields.require(isResident(), "has an attribute outside it that must be within");
        return fields.slice(fields.u16(VALUE_OFFSET), fields.i32(VALUE_LENGTH));
    }

    /** Within the value. */
    long firstCluster() throws CorruptionException {
        return isResident() ? 0 : fields.i64(FIRST_CLUSTER);
    }

    long lastCluster() throws CorruptionException {
        return fields.i64(LAST_CLUSTER);
    }

    DiskFields runs() throws CorruptionException {
        return fields.from(fields.u16(RUNS_OFFSET));
    }

    /* Only the first of a value's records has the rest. */

    long size() throws CorruptionException {
        long size = isResident() ? residentValue().length() : fields.i64(DATA_SIZE);
        fields.require(size >= 0, "has an attribute of an impossible size");
        return size;
    }

    long initialisedSize() throws CorruptionException {
        long initialised = fields.i64(INITIALISED_SIZE);
        fields.require(initialised >= 0, "has an attribute of an impossible size");
        return Math.min(initialised, size());
    }

    /** Zero for none, and one for LZNT1. */
    int compression() throws CorruptionException {
        return fields.u16(FLAGS) & COMPRESSION_MASK;
    }

    /** The exponent of the clusters that are compressed together. */
    int compressionUnit() throws CorruptionException {
        return fields.u8(COMPRESSION_UNIT);
    }

    boolean isEncrypted() throws CorruptionException {
        return (fields.u16(FLAGS) & ENCRYPTED) != 0;
    }
}
