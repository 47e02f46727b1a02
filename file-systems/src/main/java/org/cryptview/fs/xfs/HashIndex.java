package org.cryptview.fs.xfs;

import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;

/**
 * The B-tree by which a large directory, and a large set of attributes, finds a name's hash. Its blocks lie in the fork itself. A node
 * has the largest hash below each child, and the leaves are linked in their order.
 *
 * @param root the number of its first block in the fork
 * @param blocks of the file system, in each of its own
 */
record HashIndex(InodeFork fork, BlockKind kind, long root, int blocks) {
    /** Of a node's entry, and of a leaf's. Each begins with its hash. */
    static final int ENTRY = 8;

    private static final int MOST_LEVELS = 5;
    private static final int MOST_LEAVES = 65_536;

    /* After the header that all share, each has its count, and then up to its entries so many bytes in the versions 4 and 5. */
    private static final int OLD_REST = 4;
    private static final int REST = 8;
    private static final int OLD_REST_OF_ATTRIBUTE_LEAF = 20;
    private static final int REST_OF_ATTRIBUTE_LEAF = 24;

    /** Returns whether to go on. */
    interface EntryVisitor {
        boolean visit(DiskFields leaf, DiskFields entry) throws IOException;
    }

    /** xfs_da_hashname: each byte goes in after a rotation by 7 bits. */
    static long hashOf(String name) {
        int hash = 0;
        for (int i = 0; i < name.length(); i++) {
            hash = name.charAt(i) ^ Integer.rotateLeft(hash, 7);
        }
        return Integer.toUnsignedLong(hash);
    }

    /** Visits the entries whose hashes are from one to another, both included. */
    void scan(long lowest, long highest, EntryVisitor visitor) throws IOException {
        DiskFields leaf = leafFor(lowest);
        Set<Long> visited = new HashSet<>();
        while (scanEntries(leaf, entriesOf(leaf), lowest, highest, visitor) && leaf.i32(0) != 0) {
            long next = leaf.u32(0);
            leaf = fork.block(next, blocks, kind);
            leaf.require(
                    !isNode(leaf) && visited.add(next) && visited.size() < MOST_LEAVES,
                    "is in a chain of leaves that has no end");
        }
    }

    /** The same within one table. Returns whether there may be more after it. */
    static boolean scanEntries(DiskFields leaf, DiskFields entries, long lowest, long highest, EntryVisitor visitor)
            throws IOException {
        for (int at = firstFrom(entries, lowest) * ENTRY; at < entries.length(); at += ENTRY) {
            if (entries.u32(at) > highest || !visitor.visit(leaf, entries.slice(at, ENTRY))) {
                return false;
            }
        }
        return true;
    }

    private DiskFields leafFor(long hash) throws IOException {
        DiskFields block = fork.block(root, blocks, kind);
        for (int depth = 0; isNode(block); depth++) {
            DiskFields entries = entriesOf(block);
            block.require(entries.length() > 0 && depth < MOST_LEVELS, "is a node that leads to no leaf");
            int index = Math.min(firstFrom(entries, hash), entries.length() / ENTRY - 1);
            block = fork.block(entries.u32(index * ENTRY + Integer.BYTES), blocks, kind);
        }
        return block;
    }

    private static int firstFrom(DiskFields entries, long hash) throws CorruptionException {
        return InodeFork.floor(entries.length() / ENTRY, index -> entries.u32(index * ENTRY), hash - 1) + 1;
    }

    private boolean isNode(DiskFields block) throws CorruptionException {
        return kind.variantOf(block, isVersion5()) == 0;
    }

    private DiskFields entriesOf(DiskFields block) throws CorruptionException {
        int header = kind.headerLength(isVersion5());
        int rest = kind == BlockKind.ATTRIBUTE_INDEX && !isNode(block)
                ? (isVersion5() ? REST_OF_ATTRIBUTE_LEAF : OLD_REST_OF_ATTRIBUTE_LEAF)
                : (isVersion5() ? REST : OLD_REST);
        return block.slice(header + rest, block.u16(header) * ENTRY);
    }

    private boolean isVersion5() {
        return fork.inode().volume.isVersion5;
    }
}
