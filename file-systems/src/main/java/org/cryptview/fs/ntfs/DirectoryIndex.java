package org.cryptview.fs.ntfs;

import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.reading.RecentValues;
import org.cryptview.fs.tree.CorruptionException;

/** The names in one directory: a B-tree with its root in the directory's record, and its other nodes in blocks. */
final class DirectoryIndex {
    private static final String NAME = "$I30";
    private static final int DEEPEST = 32;
    private static final int LARGEST_BLOCK = 65_536;

    /* The fields of the root, and those of a block. */
    private static final int ROOT_BLOCK_SIZE = 8;
    private static final int ROOT_NODE = 16;
    private static final int BLOCK_ADDRESS = 16;
    private static final int BLOCK_NODE = 24;

    /** The unit of a block's address, where a cluster is larger than a block. */
    private static final int SMALL_UNIT = 512;

    private static final int BITMAP_PIECE = 4096;

    /** Some 80 million names. It bounds the time for a listing. */
    private static final int MOST_BLOCKS = 1 << 22;

    private final NtfsFile directory;
    private final DiskFields root;
    private final int blockSize;
    private final int addressUnit;
    private final RecentValues<Key, List<IndexEntry>> cache;

    /** A node of a directory. The root is node 0, and the first block node 1. */
    record Key(long directory, long node) {}

    DirectoryIndex(NtfsFile directory, int clusterSize, RecentValues<Key, List<IndexEntry>> cache) throws IOException {
        this.directory = directory;
        this.cache = cache;
        AttributeValue value = directory.required(Attribute.INDEX_ROOT, NAME);
        this.root = value.fields(0, (int) Math.min(LARGEST_BLOCK, value.size()), what());
        this.blockSize = root.i32(ROOT_BLOCK_SIZE);
        root.require(
                Integer.bitCount(blockSize) == 1 && blockSize >= SMALL_UNIT && blockSize <= LARGEST_BLOCK,
                "has an impossible size for its blocks");
        this.addressUnit = clusterSize <= blockSize ? clusterSize : SMALL_UNIT;
    }

    /** The entry with exactly this name, or else one that has it in another case. The names are in the order of their capitals. */
    Optional<IndexEntry> find(String name, char[] capitals) throws IOException {
        Optional<IndexEntry> inOtherCase = Optional.empty();
        long node = 0;
        for (int depth = 0; depth < DEEPEST; depth++) {
            OptionalLong below = OptionalLong.empty();
            for (IndexEntry entry : node(node)) {
                String other = entry.name().map(NameAttribute::name).orElse(null);
                int order = other == null ? -1 : compareInCapitals(name, other, capitals);
                if (other != null && order == 0) {
                    inOtherCase = Optional.of(entry);
                    order = name.compareTo(other);
                }
                if (order == 0) {
                    return Optional.of(entry);
                }
                if (order < 0) {
                    below = entry.below();
                    break;
                }
            }
            if (below.isEmpty()) {
                return inOtherCase;
            }
            node = nodeAt(below.getAsLong());
        }
        throw new CorruptionException(what() + " is too deep, or leads back to itself");
    }

    List<IndexEntry> node(long number) throws IOException {
        return cache.get(new Key(directory.base.number(), number), () -> {
            if (number == 0) {
                return IndexEntry.allIn(root.from(ROOT_NODE));
            }
            long offset = (number - 1) * blockSize;
            DiskFields block = Fixups.undo(
                    directory.required(Attribute.INDEX_ALLOCATION, NAME).fields(offset, blockSize, what()), "INDX");
            block.require(block.i64(BLOCK_ADDRESS) == offset / addressUnit, "has a block at another's address");
            return IndexEntry.allIn(block.from(BLOCK_NODE));
        });
    }

    /** The first node after this one that is in use. A listing takes them as they lie, so no damaged link can lead it astray. */
    OptionalLong nodeAfter(long number) throws IOException {
        Optional<AttributeValue> allocation = directory.value(Attribute.INDEX_ALLOCATION, NAME);
        if (allocation.isEmpty()) {
            root.require(node(0).stream().allMatch(entry -> entry.below().isEmpty()), "has lost its blocks");
            return OptionalLong.empty();
        }
        AttributeValue bitmap = directory.required(Attribute.BITMAP, NAME);
        long blocks = Math.min(allocation.get().size(), allocation.get().allocated()) / blockSize;
        root.require(blocks <= MOST_BLOCKS, "has too many blocks");
        for (long block = number; block < blocks; ) {
            long first = block / Byte.SIZE;
            int length = (int) Math.min(BITMAP_PIECE, (blocks + Byte.SIZE - 1) / Byte.SIZE - first);
            int found = BitSet.valueOf(bitmap.fields(first, length, "the bitmap of " + what())
                            .view())
                    .nextSetBit((int) (block % Byte.SIZE));
            if (found >= 0) {
                return first * Byte.SIZE + found < blocks
                        ? OptionalLong.of(first * Byte.SIZE + found + 1)
                        : OptionalLong.empty();
            }
            block = (first + length) * Byte.SIZE;
        }
        return OptionalLong.empty();
    }

    /** A listing would leave out one that is not. */
    void checkChildrenAreInUse(long number) throws IOException {
        for (IndexEntry entry : node(number)) {
            if (entry.below().isPresent()) {
                long child = nodeAt(entry.below().getAsLong());
                root.require(
                        nodeAfter(child - 1).equals(OptionalLong.of(child)), "leads to a block that is marked as free");
            }
        }
    }

    private long nodeAt(long address) throws CorruptionException {
        root.require(
                address >= 0 && address < 1L << 40 && address * addressUnit % blockSize == 0,
                "leads to an impossible block");
        return address * addressUnit / blockSize + 1;
    }

    private String what() {
        return "the index of record " + directory.base.number();
    }

    private static int compareInCapitals(String one, String other, char[] capitals) {
        for (int at = 0; at < Math.min(one.length(), other.length()); at++) {
            int order = capitals[one.charAt(at)] - capitals[other.charAt(at)];
            if (order != 0) {
                return order;
            }
        }
        return one.length() - other.length();
    }
}
