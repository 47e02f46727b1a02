package org.cryptview.fs.xfs;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Run;

/**
 * The part of an inode that has some data itself, or a list of its extents, or the root of a tree of those.
 *
 * @param extents how many there are
 */
record InodeFork(XfsInode inode, int format, DiskFields area, long extents) {
    private static final int LOCAL = 1;
    private static final int LIST = 2;
    private static final int TREE = 3;

    /** Of a struct xfs_bmbt_rec, and of a key together with its pointer. */
    private static final int RECORD = 16;

    /* The root of a tree has only its level and its count, where a block has a signature before those. */
    private static final int ROOT_HEADER = 4;
    private static final int LEVEL = 4;
    private static final int COUNT = 6;
    private static final int MOST_LEVELS = 16;

    /** A record has 54 bits for its first block in the file. */
    private static final long NO_END = 1L << 55;

    /** Blocks of the file. A hole has no address. */
    record BlockExtent(long first, long end, OptionalLong address, boolean isUnwritten) {
        /** The record is a flag, the first block, an address of 52 bits, and a count of 21. */
        static BlockExtent at(DiskFields records, int index) throws CorruptionException {
            long high = records.i64(index * RECORD);
            long low = records.i64(index * RECORD + Long.BYTES);
            long first = high << 1 >>> 10;
            return new BlockExtent(
                    first, first + (low & 0x1f_ffff), OptionalLong.of((high & 0x1ff) << 43 | low >>> 21), high < 0);
        }
    }

    boolean isLocal() {
        return format == LOCAL;
    }

    /** The extent or the hole that has a block of the file. */
    BlockExtent extentAt(long block) throws IOException {
        if (format == TREE) {
            return inTree(block);
        }
        area.require(format == LIST, "has a fork of the wrong format");
        area.require(extents >= 0 && extents <= area.length() / RECORD, "has more extents than fit into it");
        DiskFields records = area.slice(0, (int) extents * RECORD);
        checkOrder(records);
        return among(records, block, NO_END);
    }

    /** The bytes on the disk of so many blocks from one on. Each must be there. */
    List<Run> piecesOf(long block, int count) throws IOException {
        List<Run> pieces = new ArrayList<>(1);
        for (long next = block; next < block + count; ) {
            BlockExtent extent = extentAt(next);
            area.require(extent.address().isPresent() && !extent.isUnwritten(), "has a hole where a block must be");
            long end = Math.min(block + count, extent.end());
            pieces.add(inode.volume.bytesOf(extent.address().getAsLong() + next - extent.first(), end - next));
            next = end;
        }
        return pieces;
    }

    DiskFields block(long first, int count, BlockKind kind) throws IOException {
        return inode.volume.block(piecesOf(first, count), kind, inode.number, block -> {});
    }

    /** A node has room for as many pointers as keys, so where those begin depends on its size. */
    private BlockExtent inTree(long block) throws IOException {
        int level = area.u16(0);
        int count = area.u16(Short.BYTES);
        area.require(level > 0 && level <= MOST_LEVELS, "has an extent tree of an impossible height");
        DiskFields node = area.from(ROOT_HEADER);
        long next = NO_END;
        for (; level > 0; level--) {
            int room = node.length() / RECORD;
            node.require(count > 0 && count <= room, "has an impossible count of extents");
            DiskFields keys = node.slice(0, count * Long.BYTES);
            int index = Math.max(0, floor(count, one -> keys.i64(one * Long.BYTES), block));
            next = index + 1 < count ? Math.min(next, keys.i64((index + 1) * Long.BYTES)) : next;
            DiskFields child = child(node.i64((room + index) * Long.BYTES));
            count = child.u16(COUNT);
            node = child.from(BlockKind.EXTENT_TREE.headerLength(inode.volume.isVersion5));
            long first = level > 1 ? node.i64(0) : BlockExtent.at(node, 0).first();
            child.require(
                    child.u16(LEVEL) == level - 1 && count > 0 && first == keys.i64(index * Long.BYTES) && next > block,
                    "is not what its parent says");
        }
        DiskFields records = node.slice(0, count * RECORD);
        records.require(BlockExtent.at(records, count - 1).end() <= next, "has extents that overlap");
        return among(records, block, next);
    }

    private DiskFields child(long address) throws IOException {
        XfsVolume volume = inode.volume;
        return volume.block(List.of(volume.bytesOf(address, 1)), BlockKind.EXTENT_TREE, inode.number, block -> {
            DiskFields body = block.from(BlockKind.EXTENT_TREE.headerLength(volume.isVersion5));
            if (block.u16(LEVEL) == 0) {
                checkOrder(body.slice(0, block.u16(COUNT) * RECORD));
            }
        });
    }

    private static void checkOrder(DiskFields records) throws CorruptionException {
        long end = 0;
        for (int i = 0; i < records.length() / RECORD; i++) {
            BlockExtent extent = BlockExtent.at(records, i);
            records.require(
                    extent.first() >= end && extent.end() > extent.first(), "has extents that overlap, or are empty");
            end = extent.end();
        }
    }

    private static BlockExtent among(DiskFields records, long block, long end) throws IOException {
        int count = records.length() / RECORD;
        int index = floor(count, one -> BlockExtent.at(records, one).first(), block);
        if (index >= 0 && block < BlockExtent.at(records, index).end()) {
            return BlockExtent.at(records, index);
        }
        return new BlockExtent(
                block,
                index + 1 < count ? BlockExtent.at(records, index + 1).first() : end,
                OptionalLong.empty(),
                false);
    }

    /** The keys of a sorted table, by their indexes. */
    interface Keys {
        long at(int index) throws CorruptionException;
    }

    /** The index of the last key that is not above a value, or -1. */
    static int floor(int count, Keys keys, long value) throws CorruptionException {
        int low = -1;
        for (int high = count; high - low > 1; ) {
            int middle = (low + high) / 2;
            if (keys.at(middle) <= value) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
