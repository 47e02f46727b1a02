package org.cryptview.fs.ext4.space;

import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.LibExt2fs;
import org.cryptview.fs.tree.CorruptionException;

/** Remembers the groups whose bitmaps the library has changed in memory, and adds only those to a transaction. */
public final class BlockGroups {
    private static final short INODES_UNINITIALISED = 1;
    private static final short BLOCKS_UNINITIALISED = 2;

    private final Ext2Filsys filsys;
    private final LibExt2fs library;
    private final ExtSuperblock superblock;
    private final BitSet verified = new BitSet();
    private final BitSet withChangedBlocks = new BitSet();
    private final BitSet withChangedInodes = new BitSet();
    private int changedBitmaps;
    private long changes;

    public BlockGroups(Ext2Filsys filsys) {
        this.filsys = filsys;
        this.library = filsys.library();
        this.superblock = filsys.superblock();
    }

    /** Checks the descriptors, and reads the bitmaps. Only a writer needs them. */
    public void load() throws IOException {
        filsys.check(library.ext2fs_check_desc(filsys.fs()));
        long freeBlocks = 0;
        long freeInodes = 0;
        for (int group = 0; group < superblock.groups(); group++) {
            if (library.ext2fs_group_desc_csum_verify(filsys.fs(), group) == 0) {
                throw new CorruptionException("the descriptor of group " + group + " does not match its checksum");
            }
            freeBlocks += library.ext2fs_bg_free_blocks_count(filsys.fs(), group);
            freeInodes += library.ext2fs_bg_free_inodes_count(filsys.fs(), group);
        }
        filsys.check(library.ext2fs_read_bitmaps(filsys.fs()));
        // Linux does not keep the superblock's sums up to date.
        superblock.setFree(freeBlocks, freeInodes);
    }

    /** A number that grows with each change. */
    public long changes() {
        return changes;
    }

    /** At most so many blocks will {@link #store} add. */
    public int blocksToStore() {
        return 2 * changedBitmaps;
    }

    /** Adds the changed bitmaps and their descriptors to the running transaction. */
    public void store() throws IOException {
        BitSet changed = (BitSet) withChangedBlocks.clone();
        changed.or(withChangedInodes);
        BitSet descriptorBlocks = new BitSet();
        for (int group = changed.nextSetBit(0); group >= 0; group = changed.nextSetBit(group + 1)) {
            if (withChangedBlocks.get(group) && isInitialised(group, BLOCKS_UNINITIALISED)) {
                byte[] bits = blockBits(
                        group, filsys.blocks().overwrite(library.ext2fs_block_bitmap_loc(filsys.fs(), group)));
                filsys.check(library.ext2fs_block_bitmap_csum_set(
                        filsys.fs(), group, bits, superblock.blocksPerGroup() / 8));
            }
            if (withChangedInodes.get(group) && isInitialised(group, INODES_UNINITIALISED)) {
                byte[] bits = inodeBits(
                        group, filsys.blocks().overwrite(library.ext2fs_inode_bitmap_loc(filsys.fs(), group)));
                filsys.check(library.ext2fs_inode_bitmap_csum_set(
                        filsys.fs(), group, bits, superblock.inodesPerGroup() / 8));
            }
            library.ext2fs_group_desc_csum_set(filsys.fs(), group);
            descriptorBlocks.set(group / superblock.descriptorsPerBlock());
        }
        descriptorBlocks.stream().forEach(filsys::storeDescriptors);
        withChangedBlocks.clear();
        withChangedInodes.clear();
        changedBitmaps = 0;
    }

    long firstBlockOf(int group) {
        return superblock.firstDataBlock() + (long) group * superblock.blocksPerGroup();
    }

    void changeBlocks(BlockRange range) throws IOException {
        for (int group = groupOf(range.first()); group <= groupOf(range.end() - 1); group++) {
            change(withChangedBlocks, group);
        }
    }

    /** The first inode that is taken in a group initialises its block bitmap too. */
    void changeInodes(int group) throws IOException {
        change(withChangedInodes, group);
        change(withChangedBlocks, group);
    }

    void verify(BlockRange range) throws IOException {
        for (int group = groupOf(range.first()); group <= groupOf(range.end() - 1); group++) {
            verify(group);
        }
    }

    private void change(BitSet changed, int group) throws IOException {
        verify(group);
        changes++;
        changedBitmaps += changed.get(group) ? 0 : 1;
        changed.set(group);
    }

    /** Without checksums, only the counts tell that a bitmap calls free what a file has. */
    private void verify(int group) throws IOException {
        if (verified.get(group)) {
            return;
        }
        byte[] bits = new byte[superblock.blockSize()];
        if (zerosIn(blockBits(group, bits)) != library.ext2fs_bg_free_blocks_count(filsys.fs(), group)
                || zerosIn(inodeBits(group, bits)) != library.ext2fs_bg_free_inodes_count(filsys.fs(), group)) {
            throw new CorruptionException("the bitmaps of group " + group + " disagree with its descriptor");
        }
        verified.set(group);
    }

    private byte[] blockBits(int group, byte[] bits) throws IOException {
        long first = firstBlockOf(group);
        return bitsOf(
                filsys.blockBitmap(),
                first,
                (int) Math.min(superblock.blocksPerGroup(), superblock.blocks() - first),
                bits);
    }

    private byte[] inodeBits(int group, byte[] bits) throws IOException {
        return bitsOf(
                filsys.inodeBitmap(),
                (long) group * superblock.inodesPerGroup() + 1,
                superblock.inodesPerGroup(),
                bits);
    }

    /** The bits past the group's end are set. */
    private byte[] bitsOf(long bitmap, long first, int count, byte[] bits) throws IOException {
        Arrays.fill(bits, (byte) -1);
        filsys.check(library.ext2fs_get_generic_bmap_range(bitmap, first, count, bits));
        if (count % Byte.SIZE != 0) {
            bits[count / Byte.SIZE] |= (byte) (-1 << (count % Byte.SIZE));
        }
        return bits;
    }

    private static int zerosIn(byte[] bits) {
        return bits.length * Byte.SIZE - BitSet.valueOf(bits).cardinality();
    }

    private boolean isInitialised(int group, short flag) {
        return !superblock.hasGroupChecksums() || library.ext2fs_bg_flags_test(filsys.fs(), group, flag) == 0;
    }

    private int groupOf(long block) {
        return (int) ((block - superblock.firstDataBlock()) / superblock.blocksPerGroup());
    }
}
