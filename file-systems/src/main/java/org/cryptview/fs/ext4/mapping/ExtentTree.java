package org.cryptview.fs.ext4.mapping;

import java.io.IOException;
import java.util.Optional;
import jnr.ffi.Pointer;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.ext4.library.LibExt2fs;
import org.cryptview.fs.ext4.space.BlockAllocator;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.RefusedException;

/**
 * ext4's map. The library keeps the tree, and we tell it which extents to insert, replace and delete. Its own functions
 * for ranges are of no use: ext2fs_fallocate maps blocks that were not asked for, before 1.47.3 ext2fs_extent_set_bmap
 * can corrupt the tree, and that and ext2fs_punch work block by block.
 */
final class ExtentTree implements BlockMap {
    /** An extent has 16 bits for its length, of which the top one marks it as unwritten. */
    static final int LONGEST_EXTENT = 32_767;

    private static final long LIMIT = 0xffff_ffffL;
    private static final char MAGIC = 0xf30a;
    private static final int DEEPEST = 5;

    private static final int CURRENT = 0;
    private static final int NEXT_SIBLING = 5;
    private static final int UP = 11;
    private static final int INSERT_BEFORE = 0;
    private static final int INSERT_AFTER = 1;
    private static final int UNWRITTEN = 2;

    private static final long NO_NEXT = 2_133_571_452L;
    private static final long NO_CURRENT = 2_133_571_456L;
    private static final long NOT_FOUND = 2_133_571_460L;

    private final Ext2Filsys filsys;
    private final LibExt2fs library;
    private final BlockAllocator allocator;
    private final Pointer inodeMemory;

    /** A struct ext2fs_extent. */
    private final Pointer entry = Ext2Filsys.allocate(24);

    ExtentTree(Ext2Filsys filsys, BlockAllocator allocator) {
        this.filsys = filsys;
        this.library = filsys.library();
        this.allocator = allocator;
        this.inodeMemory = Ext2Filsys.allocate(filsys.superblock().inodeSize());
    }

    /** Gives a new inode an empty tree. */
    static void plant(ExtInode inode) {
        inode.setFlags(inode.flags() | ExtInode.EXTENTS);
        inode.blockArea().putChar(0, MAGIC).putChar(4, (char) 4);
    }

    @Override
    public long limit() {
        return LIMIT;
    }

    @Override
    public Extent at(ExtInode inode, long block) throws IOException {
        try (Cursor cursor = new Cursor(inode)) {
            Optional<Extent> near = cursor.seek(block);
            if (near.isEmpty() || block < near.get().first()) {
                return Extent.hole(block, near.map(Extent::first).orElse(LIMIT));
            }
            return block < near.get().end()
                    ? near.get().within(block, LIMIT)
                    : Extent.hole(block, cursor.startOfNext());
        }
    }

    /** Joins it to the extent before, if it continues that. */
    @Override
    public void add(ExtInode inode, Extent extent) throws IOException {
        requireRoomToSplit(inode, 1);
        insert(inode, extent);
    }

    @Override
    public void remove(ExtInode inode, Extent extent) throws IOException {
        if (extent.isHole()) {
            return;
        }
        try (Cursor cursor = new Cursor(inode)) {
            Extent whole = cursor.seek(extent.first()).orElseThrow();
            Extent head = whole.within(0, extent.first());
            Extent tail = whole.within(extent.end(), LIMIT);
            if (head.count() > 0 && tail.count() > 0) {
                requireRoomToSplit(inode, 1);
                cursor.replace(head);
                cursor.insert(INSERT_AFTER, tail);
            } else if (head.count() > 0 || tail.count() > 0) {
                cursor.replace(head.count() > 0 ? head : tail);
            } else {
                cursor.delete();
            }
        }
    }

    /** For an unwritten extent, or a part of one, whose blocks now hold data. */
    void markWritten(ExtInode inode, Extent extent) throws IOException {
        requireRoomToSplit(inode, 2);
        remove(inode, extent);
        insert(inode, extent.asWritten());
    }

    private void insert(ExtInode inode, Extent extent) throws IOException {
        try (Cursor cursor = new Cursor(inode)) {
            Optional<Extent> before = cursor.seek(extent.first()).filter(near -> near.first() < extent.first());
            if (before.isPresent() && continues(before.get(), extent)) {
                Extent old = before.get();
                cursor.replace(new Extent(old.first(), old.count() + extent.count(), old.physical(), old.written()));
            } else {
                cursor.insert(before.isPresent() ? INSERT_AFTER : INSERT_BEFORE, extent);
            }
        }
    }

    private static boolean continues(Extent before, Extent after) {
        return before.end() == after.first()
                && before.blocks().end() == after.physical()
                && before.written() == after.written()
                && before.count() + after.count() <= LONGEST_EXTENT;
    }

    /** An insertion can split a node on each level, and add a level. The library cannot undo one that fails halfway. */
    private void requireRoomToSplit(ExtInode inode, int insertions) throws RefusedException {
        allocator.requireTreeBlocks(insertions * (depthOf(inode) + 2));
    }

    private static int depthOf(ExtInode inode) {
        return inode.blockArea().getChar(6);
    }

    /** The library's handle on one inode's tree. It changes the inode, which closing copies back. */
    private final class Cursor implements AutoCloseable {
        private final ExtInode inode;
        private final long tree;

        Cursor(ExtInode inode) throws IOException {
            // The library would take a root that is all zeros for an empty file's.
            if (inode.blockArea().getChar(0) != MAGIC || depthOf(inode) > DEEPEST) {
                throw new CorruptionException(inode.number(), "the root of its extent tree is not sound");
            }
            this.inode = inode;
            filsys.copyOut(inode, inodeMemory);
            check(library.ext2fs_extent_open2(filsys.fs(), inode.number(), inodeMemory, filsys.holder()));
            this.tree = filsys.holder().getAddress(0);
        }

        /** Moves to the extent that has the block, or else to the one before or after it in its leaf, if the tree has any. */
        Optional<Extent> seek(long block) throws IOException {
            long code = library.ext2fs_extent_goto(tree, block);
            check(code == NOT_FOUND ? 0 : code);
            code = library.ext2fs_extent_get(tree, CURRENT, entry);
            if (code == NO_CURRENT && depthOf(inode) == 0) {
                return Optional.empty();
            }
            check(code);
            Extent found = new Extent(
                    entry.getLong(8), entry.getInt(16), entry.getLong(0), (entry.getInt(20) & UNWRITTEN) == 0);
            if (found.isHole() || found.count() == 0) {
                throw new CorruptionException(inode.number(), "it has an empty extent");
            }
            return Optional.of(found);
        }

        /** Where the extent after this one begins, or the limit. */
        long startOfNext() throws IOException {
            for (int level = depthOf(inode); ; level--) {
                long code = library.ext2fs_extent_get(tree, NEXT_SIBLING, entry);
                if (code != NO_NEXT) {
                    check(code);
                    return entry.getLong(8);
                }
                if (level == 0) {
                    return LIMIT;
                }
                check(library.ext2fs_extent_get(tree, UP, entry));
            }
        }

        void insert(int where, Extent extent) throws IOException {
            check(library.ext2fs_extent_insert(tree, where, encoded(extent)));
            check(library.ext2fs_extent_fix_parents(tree));
        }

        void replace(Extent extent) throws IOException {
            check(library.ext2fs_extent_replace(tree, 0, encoded(extent)));
            check(library.ext2fs_extent_fix_parents(tree));
        }

        void delete() throws IOException {
            check(library.ext2fs_extent_delete(tree, 0));
            long code = library.ext2fs_extent_fix_parents(tree);
            check(code == NO_CURRENT ? 0 : code);
        }

        @Override
        public void close() {
            library.ext2fs_extent_free(tree);
            filsys.copyIn(inodeMemory, inode);
        }

        private Pointer encoded(Extent extent) {
            entry.putLong(0, extent.physical());
            entry.putLong(8, extent.first());
            entry.putInt(16, (int) extent.count());
            entry.putInt(20, extent.written() ? 0 : UNWRITTEN);
            return entry;
        }

        private void check(long code) throws IOException {
            filsys.check(inode.number(), code);
        }
    }
}
