package org.cryptview.fs.ntfs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FilePath;

/** What has Windows treat a file or a directory in a special way. MS-FSCC, section 2.1.2, has the tags. */
record ReparsePoint(int tag, DiskFields data) {
    static final int DEDUPLICATED = 0x8000_0013;
    static final int WOF = 0x8000_0017;

    private static final int JUNCTION = 0xa000_0003;
    private static final int SYMBOLIC_LINK = 0xa000_000c;
    private static final int WSL_LINK = 0xa000_001d;

    /** OneDrive's tags differ in one digit. */
    private static final int CLOUD = 0x9000_001a;

    private static final int CLOUD_MASK = 0xffff_0fff;

    private static final int LARGEST = 16 * 1024;
    private static final int TAG = 0;
    private static final int DATA_LENGTH = 4;
    private static final int DATA = 8;

    /* The fields of the data of a link and a junction, and those of WOF's. */
    private static final int SUBSTITUTE_OFFSET = 0;
    private static final int SUBSTITUTE_LENGTH = 2;
    private static final int JUNCTION_NAMES = 8;
    private static final int LINK_NAMES = 12;
    private static final int WSL_TARGET = 4;
    private static final int WOF_PROVIDER = 4;
    private static final int WOF_ALGORITHM = 12;
    private static final int PROVIDER_FILE = 2;

    static ReparsePoint of(AttributeValue value) throws IOException {
        DiskFields whole = value.fields(0, (int) Math.min(LARGEST, value.size()), "a reparse point");
        return new ReparsePoint(whole.i32(TAG), whole.slice(DATA, whole.u16(DATA_LENGTH)));
    }

    boolean isLink() {
        return tag == JUNCTION || tag == SYMBOLIC_LINK || tag == WSL_LINK;
    }

    boolean isCloud() {
        return (tag & CLOUD_MASK) == CLOUD;
    }

    /** Of a link that Linux has made under WSL. */
    Optional<FilePath> linuxTarget() throws CorruptionException {
        return tag == WSL_LINK
                ? Optional.of(new FilePath(
                        ISO_8859_1.decode(data.from(WSL_TARGET).view()).toString()))
                : Optional.empty();
    }

    /** Of any other, such as {@code \??\C:\Users} or {@code ..\file}. */
    String windowsTarget() throws CorruptionException {
        return data.text(
                (tag == JUNCTION ? JUNCTION_NAMES : LINK_NAMES) + data.u16(SUBSTITUTE_OFFSET),
                data.u16(SUBSTITUTE_LENGTH) / Character.BYTES);
    }

    /** Empty if WOF keeps the content in a WIM file. */
    OptionalInt wofAlgorithm() throws CorruptionException {
        return data.i32(WOF_PROVIDER) == PROVIDER_FILE ? OptionalInt.of(data.i32(WOF_ALGORITHM)) : OptionalInt.empty();
    }
}
