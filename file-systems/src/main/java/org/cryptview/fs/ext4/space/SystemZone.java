package org.cryptview.fs.ext4.space;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.tree.CorruptionException;

/**
 * The blocks that no file may have: superblocks, descriptors, bitmaps, inode tables and the journal. As with Linux's
 * block_validity, a damaged pointer thus cannot lead a write into them.
 */
public final class SystemZone {
    /* The fields of struct ext4_group_desc. */
    private static final int BLOCK_BITMAP = 0;
    private static final int INODE_BITMAP = 4;
    private static final int INODE_TABLE = 8;
    private static final int HIGH_HALVES = 32;

    private final ExtSuperblock superblock;
    private final BlockSet blocks = new BlockSet();

    /** A large volume has many thousands of groups, and each command waits for this. So it seldom calls the library. */
    public SystemZone(Ext2Filsys filsys) throws IOException {
        this.superblock = filsys.superblock();
        addSuperblocksAndDescriptors(filsys);
        ByteBuffer descriptors = filsys.descriptors();
        addOfEachGroup(descriptors, BLOCK_BITMAP, 1);
        addOfEachGroup(descriptors, INODE_BITMAP, 1);
        addOfEachGroup(
                descriptors,
                INODE_TABLE,
                ((long) superblock.inodesPerGroup() * superblock.inodeSize() - 1) / superblock.blockSize() + 1);
    }

    private void addSuperblocksAndDescriptors(Ext2Filsys filsys) throws IOException {
        boolean onlyInPowers = superblock.has(Feature.SPARSE_SUPER)
                && !superblock.has(Feature.SPARSE_SUPER2)
                && !superblock.has(Feature.META_BG);
        long[] copy = new long[1];
        long[] descriptors = new long[1];
        long[] metaDescriptor = new long[1];
        int[] used = new int[1];
        for (int group = 0, groups = superblock.groups(); group < groups; group++) {
            if (onlyInPowers && group > 1 && !isPowerOf(3, group) && !isPowerOf(5, group) && !isPowerOf(7, group)) {
                continue;
            }
            filsys.check(filsys.library()
                    .ext2fs_super_and_bgd_loc2(filsys.fs(), group, copy, descriptors, metaDescriptor, used));
            if (used[0] > 0) {
                add(new BlockRange(superblock.firstDataBlock() + (long) group * superblock.blocksPerGroup(), used[0]));
            }
        }
    }

    /** Those of neighbouring groups mostly follow one another, and are added as one range. */
    private void addOfEachGroup(ByteBuffer descriptors, int field, long count) {
        int size = superblock.descriptorSize();
        long first = 0;
        long end = 0;
        for (int at = field; at < descriptors.limit(); at += size) {
            long high = size >= 2 * HIGH_HALVES ? descriptors.getInt(at + HIGH_HALVES) : 0;
            long block = high << Integer.SIZE | Integer.toUnsignedLong(descriptors.getInt(at));
            if (block != end) {
                if (end != first) {
                    add(new BlockRange(first, end - first));
                }
                first = block;
            }
            end = block + count;
        }
        add(new BlockRange(first, end - first));
    }

    private static boolean isPowerOf(int base, int number) {
        return number == 1 || (number % base == 0 && isPowerOf(base, number / base));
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
