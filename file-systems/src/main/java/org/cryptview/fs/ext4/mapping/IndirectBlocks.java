package org.cryptview.fs.ext4.mapping;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.ext4.library.MetadataBlocks;
import org.cryptview.fs.ext4.space.BlockAllocator;
import org.cryptview.fs.ext4.space.BlockRange;
import org.cryptview.fs.ext4.space.SystemZone;

/**
 * The map of ext2 and ext3: twelve block numbers in the inode, and then trees of one, two and three levels. This is our
 * own code. ext2fs_bmap2 maps one block a call, and fills a new one with zeros through the journal, which would
 * overwrite its data. Before 1.47.3, ext2fs_punch frees the wrong indirect blocks.
 */
final class IndirectBlocks implements BlockMap {
    private static final int DIRECT = 12;
    private static final int LEVELS = 3;

    /** Stands for the inode, where a block of pointers is expected. */
    private static final long IN_INODE = 0;

    private final MetadataBlocks blocks;
    private final BlockAllocator allocator;
    private final SystemZone systemZone;
    private final int perBlock;
    private final byte[] zeros;

    /**
     * A pointer on the way to a block of the file.
     *
     * @param table the block that it is in
     * @param first the first block of the file that it leads to
     * @param span how many it leads to
     */
    private record Slot(long table, int index, long first, long span) {}

    IndirectBlocks(Ext2Filsys filsys, BlockAllocator allocator, SystemZone systemZone) {
        this.blocks = filsys.blocks();
        this.allocator = allocator;
        this.systemZone = systemZone;
        this.perBlock = filsys.superblock().blockSize() / Integer.BYTES;
        this.zeros = new byte[filsys.superblock().blockSize()];
    }

    @Override
    public long limit() {
        long wide = perBlock;
        return Math.min(0xffff_ffffL, DIRECT + wide + wide * wide + wide * wide * wide);
    }

    @Override
    public Extent at(ExtInode inode, long block) throws IOException {
        Slot slot = pathTo(inode, block).getLast();
        ByteBuffer table = read(inode, slot);
        long physical = pointer(table, slot.index());
        int entries = slot.table() == IN_INODE ? DIRECT : perBlock;
        int count = 1;
        while (slot.index() + count < entries
                && pointer(table, slot.index() + count) == (physical == 0 ? 0 : physical + count)) {
            count++;
        }
        return physical == 0
                ? Extent.hole(block, slot.first() + count * slot.span())
                : new Extent(block, count, physical, true);
    }

    /** How many blocks from this one on have their pointers in the same table, as those of an added extent must. */
    long roomInTable(long block) {
        return block < DIRECT ? DIRECT - block : perBlock - (block - DIRECT) % perBlock;
    }

    @Override
    public void add(ExtInode inode, Extent extent) throws IOException {
        allocator.requireTreeBlocks(LEVELS);
        Slot slot = pathTo(inode, extent.first()).getLast();
        while (slot.span() > 1) {
            long table = allocator.allocateTreeBlock(allocator.goalFor(inode.number()));
            blocks.clear(table);
            inode.addBlocks(1);
            modify(inode, slot).putInt(slot.index() * Integer.BYTES, (int) table);
            slot = pathTo(inode, extent.first()).getLast();
        }
        ByteBuffer table = modify(inode, slot);
        for (int i = 0; i < extent.count(); i++) {
            table.putInt((slot.index() + i) * Integer.BYTES, (int) (extent.physical() + i));
        }
    }

    /** Also frees the tables on the way that are empty. For that reason it is told of holes too. */
    @Override
    public void remove(ExtInode inode, Extent extent) throws IOException {
        Deque<Slot> path = pathTo(inode, extent.first());
        Slot slot = path.removeLast();
        if (!extent.isHole()) {
            modify(inode, slot).put(slot.index() * Integer.BYTES, zeros, 0, (int) extent.count() * Integer.BYTES);
        }
        while (slot.table() != IN_INODE && Arrays.equals(blocks.read(slot.table()), zeros)) {
            allocator.freeMetadata(new BlockRange(slot.table(), 1));
            inode.addBlocks(-1);
            slot = path.removeLast();
            modify(inode, slot).putInt(slot.index() * Integer.BYTES, 0);
        }
    }

    /** From the inode down, to the block's own pointer or to the first that is zero. */
    private Deque<Slot> pathTo(ExtInode inode, long block) throws IOException {
        Deque<Slot> path = new ArrayDeque<>(List.of(slotInInode(block)));
        for (Slot slot = path.getLast(); slot.span() > 1; slot = path.getLast()) {
            long table = pointer(read(inode, slot), slot.index());
            if (table == 0) {
                break;
            }
            systemZone.checkAllows(inode.number(), new BlockRange(table, 1));
            long span = slot.span() / perBlock;
            int index = (int) ((block - slot.first()) / span);
            path.add(new Slot(table, index, slot.first() + index * span, span));
        }
        return path;
    }

    private Slot slotInInode(long block) {
        if (block < DIRECT) {
            return new Slot(IN_INODE, (int) block, block, 1);
        }
        Slot slot = new Slot(IN_INODE, DIRECT, DIRECT, perBlock);
        while (block >= slot.first() + slot.span()) {
            slot = new Slot(IN_INODE, slot.index() + 1, slot.first() + slot.span(), slot.span() * perBlock);
        }
        return slot;
    }

    private ByteBuffer read(ExtInode inode, Slot slot) throws IOException {
        return slot.table() == IN_INODE
                ? inode.blockArea()
                : ByteBuffer.wrap(blocks.read(slot.table())).order(LITTLE_ENDIAN);
    }

    private ByteBuffer modify(ExtInode inode, Slot slot) throws IOException {
        return slot.table() == IN_INODE
                ? inode.blockArea()
                : ByteBuffer.wrap(blocks.modify(slot.table())).order(LITTLE_ENDIAN);
    }

    private static long pointer(ByteBuffer table, int index) {
        return Integer.toUnsignedLong(table.getInt(index * Integer.BYTES));
    }
}
