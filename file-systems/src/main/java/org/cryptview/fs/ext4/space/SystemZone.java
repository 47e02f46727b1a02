package org.cryptview.fs.ext4.space;

import java.io.IOException;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.LibExt2fs;
import org.cryptview.fs.tree.CorruptionException;

/**
 * The blocks that no file may have: superblocks, descriptors, bitmaps, inode tables and the journal. As with Linux's
 * block_validity, a damaged pointer thus cannot lead a write into them.
 */
public final class SystemZone {
    private final ExtSuperblock superblock;
    private final BlockSet blocks = new BlockSet();

    public SystemZone(Ext2Filsys filsys) throws IOException {
        this.superblock = filsys.superblock();
        LibExt2fs library = filsys.library();
        long tableBlocks =
                ((long) superblock.inodesPerGroup() * superblock.inodeSize() - 1) / superblock.blockSize() + 1;
        long[] copy = new long[1];
        long[] descriptors = new long[1];
        long[] metaDescriptor = new long[1];
        int[] used = new int[1];
        for (int group = 0; group < superblock.groups(); group++) {
            filsys.check(
                    library.ext2fs_super_and_bgd_loc2(filsys.fs(), group, copy, descriptors, metaDescriptor, used));
            if (used[0] > 0) {
                add(new BlockRange(superblock.firstDataBlock() + (long) group * superblock.blocksPerGroup(), used[0]));
            }
            add(new BlockRange(library.ext2fs_block_bitmap_loc(filsys.fs(), group), 1));
            add(new BlockRange(library.ext2fs_inode_bitmap_loc(filsys.fs(), group), 1));
            add(new BlockRange(library.ext2fs_inode_table_loc(filsys.fs(), group), tableBlocks));
        }
    }

    /** If two of the structures overlap, that is for a writer's check of the descriptors to refuse. A reader goes on. */
    public void add(BlockRange range) {
        blocks.add(range);
    }

    /** How many blocks df leaves out. */
    public long size() {
        return superblock.firstDataBlock() + blocks.size();
    }

    /** Whether these are blocks that a file may have. */
    public boolean allows(BlockRange range) {
        return range.count() > 0
                && range.first() > superblock.firstDataBlock()
                && range.end() <= superblock.blocks()
                && !blocks.overlaps(range);
    }

    public void checkAllows(int inode, BlockRange range) throws CorruptionException {
        if (!allows(range)) {
            throw new CorruptionException(inode, "it claims " + range + ", which no file can have");
        }
    }
}
