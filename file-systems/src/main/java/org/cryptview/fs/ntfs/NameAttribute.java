package org.cryptview.fs.ntfs;

import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;

/**
 * The value of a $FILE_NAME, which a file's record and its directory's index both have.
 *
 * @param parent the number of the directory's record
 * @param flags a copy of the file's, which may be out of date
 * @param isShortTwin whether it is the 8.3 name beside a long one
 */
record NameAttribute(long parent, String name, int flags, boolean isShortTwin) {
    static final int DIRECTORY = 0x1000_0000;

    private static final int PARENT_REFERENCE = 0;
    private static final int FLAGS = 56;
    private static final int NAME_LENGTH = 64;
    private static final int NAMESPACE = 65;
    private static final int NAME = 66;
    private static final int DOS_ONLY = 2;

    static NameAttribute of(DiskFields value) throws CorruptionException {
        return new NameAttribute(
                MftRecord.numberIn(value.i64(PARENT_REFERENCE)),
                value.text(NAME, value.u8(NAME_LENGTH)),
                value.i32(FLAGS),
                value.u8(NAMESPACE) == DOS_ONLY);
    }
}
