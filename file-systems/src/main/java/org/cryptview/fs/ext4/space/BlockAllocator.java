package org.cryptview.fs.ext4.space;

import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.ext4.library.LibExt2fs;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.SpaceUsage;

/**
 * Hands out blocks, in runs. A block that is freed stays taken until the transaction is committed: after a crash the
 * file that had it would be back, and must not show another's data.
 */
public final class BlockAllocator {
    /** What a search in one of the library's bitmaps returns if it finds nothing. */
    private static final long NOT_FOUND = 2;

    /** So many free runs are looked at for one that is long enough. */
    private static final int RUNS_TO_COMPARE = 16;

    private static final int TAKEN = 1;
    private static final int FREED = -1;

    private final Ext2Filsys filsys;
    private final LibExt2fs library;
    private final ExtSuperblock superblock;
    private final BlockGroups groups;
    private final SystemZone systemZone;
    private final long keptFromUser;
    private final BlockSet freed = new BlockSet();
    private final Set<Long> freedMetadata = new HashSet<>();

    /** A privileged user may have the blocks that are kept for root. */
    public BlockAllocator(Ext2Filsys filsys, BlockGroups groups, SystemZone systemZone, boolean privileged) {
        this.filsys = filsys;
        this.library = filsys.library();
        this.superblock = filsys.superblock();
        this.groups = groups;
        this.systemZone = systemZone;
        this.keptFromUser = privileged ? 0 : superblock.blocksKeptForRoot();
        if (filsys.isWritable()) {
            LibExt2fs.BlockUse listener = (fs, block, use) -> filsys.guarded(() -> changedByLibrary(block, use));
            library.ext2fs_set_block_alloc_stats_callback(
                    filsys.fs(), filsys.callback(LibExt2fs.BlockUse.class, listener), 0);
        }
    }

    /** Where the blocks of a file begin, if they can. */
    public long goalFor(int inode) {
        return groups.firstBlockOf(superblock.groupOfInode(inode));
    }

    public boolean isFree(long block) throws IOException {
        return block < superblock.blocks() && nextFree(block, block + 1) == block;
    }

    /** Takes from one block to as many as are wanted, at the goal or soon after it. */
    public BlockRange allocate(long goal, long wanted) throws IOException {
        long available = superblock.freeBlocks() - keptFromUser - keptForTrees();
        if (available <= 0) {
            throw new RefusedException(Refusal.ENOSPC);
        }
        return take(find(goal, Math.min(wanted, available)));
    }

    /** Refuses a change, before it is begun, unless it can have so many blocks for extents, pointers or attributes. */
    public void requireTreeBlocks(int count) throws RefusedException {
        if (superblock.freeBlocks() < count) {
            throw new RefusedException(Refusal.ENOSPC);
        }
    }

    /** Takes one of those. */
    public long allocateTreeBlock(long goal) throws IOException {
        return take(find(goal, 1)).first();
    }

    /** For the content of a regular file. */
    public void freeData(BlockRange range) throws IOException {
        if (nextFree(range.first(), range.end()) < range.end() || freed.overlaps(range)) {
            throw new CorruptionException("a file has " + range + ", which the bitmap calls free");
        }
        groups.changeBlocks(range);
        freed.add(range);
    }

    /** For every other block. */
    public void freeMetadata(BlockRange range) throws IOException {
        freeData(range);
        for (long block = range.first(); block < range.end(); block++) {
            filsys.blocks().forget(block);
            freedMetadata.add(block);
        }
    }

    /** Whether a commit would make room. */
    public boolean hasFreedBlocks() {
        return freed.size() > 0;
    }

    /**
     * Marks the freed blocks as free. Nothing may be allocated from then until the commit is on disk.
     *
     * @return those that have held metadata
     */
    public Set<Long> releaseFreedBlocks() {
        for (BlockRange range : freed.removeAll()) {
            for (long first = range.first(); first < range.end(); first += Integer.MAX_VALUE) {
                int count = (int) Math.min(Integer.MAX_VALUE, range.end() - first);
                library.ext2fs_block_alloc_stats_range(filsys.fs(), first, count, FREED);
            }
        }
        Set<Long> metadata = Set.copyOf(freedMetadata);
        freedMetadata.clear();
        return metadata;
    }

    public SpaceUsage usage() {
        long free = superblock.freeBlocks() + freed.size();
        return new SpaceUsage(
                superblock.blocks() - systemZone.size(),
                free,
                Math.max(0, free - superblock.blocksKeptForRoot() - keptForTrees()),
                superblock.inodes(),
                superblock.freeInodes());
    }

    /** The first run within these bounds that can safely be discarded. At the end it is empty. */
    public BlockRange nextUnusedRun(long from, long end) throws IOException {
        BlockRange run = nextFreeRun(from, end, end);
        if (run.count() > 0) {
            checkUnused(run);
        }
        return run;
    }

    /** The first free run within these bounds, cut to a length. At the end it is empty. */
    private BlockRange nextFreeRun(long from, long end, long longest) throws IOException {
        long first = nextFree(Math.max(from, superblock.firstDataBlock()), end);
        long limit = Math.min(end, first + longest);
        long code = first < limit
                ? library.ext2fs_find_first_set_generic_bmap(filsys.blockBitmap(), first, limit - 1, filsys.holder())
                : NOT_FOUND;
        return new BlockRange(first, found(code, limit) - first);
    }

    /** Like Linux, we keep some blocks so that a full file system can still split an extent, and fill what was preallocated. */
    private long keptForTrees() {
        return Math.max(8, superblock.has(Feature.EXTENT) ? Math.min(superblock.blocks() / 50, 4096) : 0);
    }

    private BlockRange find(long goal, long wanted) throws IOException {
        BlockRange best = new BlockRange(0, 0);
        long from = goal;
        for (int looked = 0; looked < RUNS_TO_COMPARE && best.count() < wanted; looked++) {
            BlockRange run = nextFreeRun(from, superblock.blocks(), wanted);
            if (run.count() > 0 && run.first() == goal) {
                return run;
            }
            best = run.count() > best.count() ? run : best;
            from = run.count() > 0 ? run.end() : 0;
        }
        return best;
    }

    private BlockRange take(BlockRange range) throws IOException {
        noteTaken(range);
        library.ext2fs_block_alloc_stats_range(filsys.fs(), range.first(), (int) range.count(), TAKEN);
        return range;
    }

    private void noteTaken(BlockRange range) throws IOException {
        checkUnused(range);
        groups.changeBlocks(range);
    }

    private void checkUnused(BlockRange range) throws IOException {
        if (!systemZone.allows(range)) {
            throw new CorruptionException(
                    "the block bitmap calls the file system's own blocks free, or has none that are");
        }
        groups.verify(range);
    }

    /** The library takes and frees the blocks of extent trees and attributes. It frees at once, which is undone here. */
    private void changedByLibrary(long block, int use) throws IOException {
        BlockRange range = new BlockRange(block, 1);
        if (use == TAKEN) {
            noteTaken(range);
        } else {
            library.ext2fs_block_alloc_stats_range(filsys.fs(), block, 1, TAKEN);
            freeMetadata(range);
        }
    }

    private long nextFree(long from, long end) throws IOException {
        return from >= end
                ? end
                : found(
                        library.ext2fs_find_first_zero_generic_bmap(
                                filsys.blockBitmap(), from, end - 1, filsys.holder()),
                        end);
    }

    /** What a search of the bitmap has found, or else its end. */
    private long found(long code, long end) throws IOException {
        if (code == NOT_FOUND) {
            return end;
        }
        filsys.check(code);
        return Math.min(end, filsys.holder().getLong(0));
    }
}
