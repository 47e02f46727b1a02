package org.cryptview.fs.ext4.mapping;

import java.io.IOException;
import java.util.Optional;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.ext4.space.BlockAllocator;
import org.cryptview.fs.ext4.space.BlockRange;
import org.cryptview.fs.ext4.space.SystemZone;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;

/** The blocks of any file, whichever map it has. After a change, the caller stores the inode. */
public final class FileBlocks {
    /** How far a file moves on when another has taken the blocks after its end, so that the two do not alternate. */
    private static final int WIDEST_GAP = 2048;

    /** A step of {@link #release} frees at most so many extents, which keeps it small beside any journal. */
    private static final int EXTENTS_PER_STEP = 8;

    private final ExtSuperblock superblock;
    private final BlockAllocator allocator;
    private final SystemZone systemZone;
    private final ExtentTree extents;
    private final IndirectBlocks indirect;

    public FileBlocks(Ext2Filsys filsys, BlockAllocator allocator, SystemZone systemZone) {
        this.superblock = filsys.superblock();
        this.allocator = allocator;
        this.systemZone = systemZone;
        this.extents = new ExtentTree(filsys, allocator);
        this.indirect = new IndirectBlocks(filsys, allocator, systemZone);
    }

    /** Gives a new inode the best map that the file system has. */
    public void initialise(ExtInode inode) {
        if (superblock.has(Feature.EXTENT)) {
            ExtentTree.plant(inode);
        }
    }

    /** The most bytes that a file can have. Without huge_file, an inode counts its sectors in 32 bits. */
    public long largestSize(ExtInode inode) {
        long countable =
                superblock.has(Feature.HUGE_FILE) ? Long.MAX_VALUE : 0xffff_ffffL / (superblock.blockSize() / 512);
        long tables = inode.hasAny(ExtInode.EXTENTS) ? 0 : countable / (superblock.blockSize() / Integer.BYTES - 1) + 3;
        return Math.min(mapOf(inode).limit(), countable - tables) * superblock.blockSize();
    }

    /** The first extent or hole between two blocks of the file. */
    public Extent at(ExtInode inode, long from, long to) throws IOException {
        BlockMap map = mapOf(inode);
        Extent extent = from < map.limit() ? map.at(inode, from).within(from, to) : Extent.hole(from, to);
        if (extent.count() <= 0) {
            throw new CorruptionException(inode.number(), "its extents are out of order");
        }
        if (!extent.isHole()) {
            systemZone.checkAllows(inode.number(), extent.blocks());
        }
        return extent;
    }

    /** Takes blocks for the start of a hole. They are the file's only after {@link #add}. */
    public Extent reserve(ExtInode inode, Extent hole) throws IOException {
        if (!inode.hasAny(ExtInode.EXTENTS) && superblock.blocks() > 1L << Integer.SIZE) {
            // An indirect block has 32 bits for a pointer, and the allocator would not keep to those.
            throw new RefusedException(Refusal.EOPNOTSUPP);
        }
        long longest = inode.hasAny(ExtInode.EXTENTS) ? ExtentTree.LONGEST_EXTENT : indirect.roomInTable(hole.first());
        BlockRange taken = allocator.allocate(goalFor(inode, hole.first()), Math.min(hole.count(), longest));
        return new Extent(hole.first(), taken.count(), taken.first(), false);
    }

    /** Gives the file what was reserved for it. If that is refused, the blocks are free again. */
    public void add(ExtInode inode, Extent reserved) throws IOException {
        try {
            mapOf(inode).add(inode, reserved);
        } catch (RefusedException e) {
            allocator.freeData(reserved.blocks());
            throw e;
        }
        inode.addBlocks(reserved.count());
    }

    /** Adds one block that the caller is about to write through the journal, and returns its place in the volume. */
    public long addMetadataBlock(ExtInode inode, long block) throws IOException {
        Extent present = at(inode, block, block + 1);
        if (present.isHole()) {
            Extent reserved = reserve(inode, present).asWritten();
            add(inode, reserved);
            return reserved.physical();
        }
        if (!present.written()) {
            markWritten(inode, present);
        }
        return present.physical();
    }

    public void markWritten(ExtInode inode, Extent unwritten) throws IOException {
        extents.markWritten(inode, unwritten);
    }

    /**
     * Frees some of the blocks in a range of the file, and returns where to go on. It can be refused only for a range
     * that lies within one extent, and so before any change.
     */
    public long release(ExtInode inode, long from, long to) throws IOException {
        long end = Math.min(to, mapOf(inode).limit());
        long next = from;
        for (int done = 0; done < EXTENTS_PER_STEP && next < end; done++) {
            Extent extent = at(inode, next, end);
            mapOf(inode).remove(inode, extent);
            if (!extent.isHole()) {
                free(inode, extent.blocks());
            }
            next = extent.end();
        }
        return next < end ? next : to;
    }

    private void free(ExtInode inode, BlockRange range) throws IOException {
        if (inode.type() == FileType.REGULAR) {
            allocator.freeData(range);
        } else {
            allocator.freeMetadata(range);
        }
        inode.addBlocks(-range.count());
    }

    private long goalFor(ExtInode inode, long block) throws IOException {
        Optional<Extent> before = block == 0 ? Optional.empty() : Optional.of(at(inode, block - 1, block));
        if (before.isEmpty() || before.get().isHole()) {
            return allocator.goalFor(inode.number());
        }
        long next = before.get().blocks().end();
        return allocator.isFree(next) || inode.isDirectory() ? next : next + Math.min(block, WIDEST_GAP);
    }

    private BlockMap mapOf(ExtInode inode) {
        return inode.hasAny(ExtInode.EXTENTS) ? extents : indirect;
    }
}
