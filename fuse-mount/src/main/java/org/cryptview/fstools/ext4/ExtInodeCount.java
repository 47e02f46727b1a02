package org.cryptview.fstools.ext4;

import java.util.List;

/**
 * How many inodes a new ext2, ext3 or ext4 gets. Every block group has as many as the first, also those that resize2fs
 * adds. mke2fs shares out what the present size needs, so a group that is not full would leave all later ones short.
 */
final class ExtInodeCount {
    private static final long BLOCK = 4096;
    private static final long GROUP_BLOCKS = 8 * BLOCK;
    private static final long BLOCKS_PER_INODE = 4;

    /** Below this size, the inode table of a whole group would take more than an eighth. */
    private static final long TINY = 16L << 20;

    /** Below this size mke2fs gives an inode to each block, and from the next on, fewer than usual. */
    private static final long SMALL = 512L << 20;

    private static final long BIG = 4L << 40;

    private ExtInodeCount() {}

    /** The options for mke2fs, given the inodes that the first content needs. */
    static List<String> options(long size, long needed) {
        long blocks = size / BLOCK;
        if (size >= BIG && needed == 0) {
            return List.of();
        }
        // The groups of a tiny one are made smaller instead. They must have a multiple of 8 blocks, and at least 256.
        long groupBlocks = size < TINY ? Math.max(256, BLOCKS_PER_INODE * (blocks - blocks % 16)) : GROUP_BLOCKS;
        long groups = (blocks + groupBlocks - 1) / groupBlocks;
        long usual = Math.max(groups * groupBlocks / BLOCKS_PER_INODE, size < SMALL && needed == 0 ? blocks : 0);
        long inodes = Math.min(0xffff_ffffL, Math.max(usual, needed));
        return List.of("-g", String.valueOf(groupBlocks), "-N", String.valueOf(inodes));
    }
}
