package org.cryptview.fs.tree;

/**
 * What df(1) tells.
 *
 * @param availableBlocks the free ones, less those that are kept for root and for the file system itself
 */
public record SpaceUsage(long blocks, long freeBlocks, long availableBlocks, long inodes, long freeInodes) {}
