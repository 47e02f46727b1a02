package org.cryptview.fs.ntfs;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;

/**
 * One entry in a node of a directory's B-tree.
 *
 * @param name the last entry of a node has none
 * @param below where the node with the names before this one is, if there is any
 */
record IndexEntry(long reference, Optional<NameAttribute> name, OptionalLong below) {
    /* The fields of a node's header, and of an entry. */
    private static final int FIRST_ENTRY = 0;
    private static final int END_OF_ENTRIES = 4;
    private static final int REFERENCE = 0;
    private static final int LENGTH = 8;
    private static final int KEY_LENGTH = 10;
    private static final int FLAGS = 12;
    private static final int KEY = 16;

    private static final int HAS_NODE_BELOW = 1;
    private static final int IS_LAST = 2;

    /** Takes a node from its header on. */
    static List<IndexEntry> allIn(DiskFields node) throws CorruptionException {
        DiskFields used = node.slice(0, node.i32(END_OF_ENTRIES));
        List<IndexEntry> entries = new ArrayList<>();
        for (int at = used.i32(FIRST_ENTRY); ; ) {
            DiskFields entry = used.from(at);
            entry = entry.slice(0, entry.u16(LENGTH));
            entry.require(entry.length() >= KEY, "has an entry that is too short");
            boolean isLast = (entry.u16(FLAGS) & IS_LAST) != 0;
            entries.add(new IndexEntry(
                    entry.i64(REFERENCE),
                    isLast ? Optional.empty() : Optional.of(NameAttribute.of(entry.slice(KEY, entry.u16(KEY_LENGTH)))),
                    (entry.u16(FLAGS) & HAS_NODE_BELOW) != 0
                            ? OptionalLong.of(entry.i64(entry.length() - Long.BYTES))
                            : OptionalLong.empty()));
            if (isLast) {
                return entries;
            }
            at += entry.length();
        }
    }
}
