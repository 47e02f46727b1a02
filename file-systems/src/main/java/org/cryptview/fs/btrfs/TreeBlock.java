package org.cryptview.fs.btrfs;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.jspecify.annotations.Nullable;

/** A node of a B-tree, or at level 0 a leaf. It has been checked to be the one that was meant, with its keys in order. */
final class TreeBlock {
    /* The fields of struct btrfs_header. */
    private static final int FSID = 32;
    private static final int BYTENR = 48;
    private static final int GENERATION = 80;
    private static final int NRITEMS = 96;
    private static final int LEVEL = 100;
    private static final int HEADER = 101;

    /* A struct btrfs_item and a struct btrfs_key_ptr each begin with the key. */
    private static final int ITEM = 25;
    private static final int KEY_POINTER = 33;
    private static final int MOST_LEVELS = 8;

    final int level;
    final int count;
    private final DiskFields fields;
    private final int stride;

    /** What a parent knows of its child. The generation tells a block from an older one in its place, whose successor a crash has lost. */
    record Pointer(long address, long generation, int level) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Pointer that
                    && that.address == address
                    && that.generation == generation
                    && that.level == level;
        }

        /** Spelt out, since every search takes several. */
        @Override
        public int hashCode() {
            return Long.hashCode(address >>> 12);
        }
    }

    TreeBlock(ByteBuffer bytes, Pointer expected, BtrfsSuperblock superblock) throws IOException {
        this.fields = new DiskFields(
                bytes, LITTLE_ENDIAN, () -> "the tree block at " + Long.toUnsignedString(expected.address()));
        fields.require(superblock.checksum().matchesOwn(bytes), "does not match its checksum");
        fields.require(
                fields.i64(BYTENR) == expected.address()
                        && fields.slice(FSID, BtrfsSuperblock.UUID_LENGTH)
                                .view()
                                .equals(superblock.metadataUuid()),
                "belongs elsewhere");
        fields.require(
                fields.i64(GENERATION) == expected.generation(), "is of another generation than its parent says");
        this.level = fields.u8(LEVEL);
        this.count = fields.i32(NRITEMS);
        this.stride = level == 0 ? ITEM : KEY_POINTER;
        fields.require(level == expected.level() && level < MOST_LEVELS, "has the wrong level");
        fields.require(
                count >= (level == 0 ? 0 : 1) && count <= (fields.length() - HEADER) / stride,
                "has an impossible count of items");
        for (int i = 1; i < count; i++) {
            fields.require(key(i - 1).compareTo(key(i)) < 0, "has its keys out of order");
        }
    }

    ItemKey key(int index) throws CorruptionException {
        return ItemKey.at(fields, HEADER + index * stride);
    }

    /** The index of the last key that is not above this one, or -1. */
    int floor(ItemKey key) throws CorruptionException {
        int low = -1;
        int high = count;
        while (high - low > 1) {
            int middle = (low + high) / 2;
            if (key(middle).compareTo(key) <= 0) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }

    Pointer child(int index) throws CorruptionException {
        int at = HEADER + index * stride + ItemKey.LENGTH;
        return new Pointer(fields.i64(at), fields.i64(at + Long.BYTES), level - 1);
    }

    DiskFields data(int index) throws CorruptionException {
        int at = HEADER + index * stride + ItemKey.LENGTH;
        fields.require(fields.i32(at) >= count * stride, "has an item whose data lies among the keys");
        return fields.slice(HEADER + fields.i32(at), fields.i32(at + Integer.BYTES));
    }

    /** It must begin with the key that its parent has for it, and end before the next. So no two ways lead to one block. */
    void checkWithin(ItemKey first, Optional<ItemKey> next) throws CorruptionException {
        fields.require(
                count > 0
                        && key(0).compareTo(first) == 0
                        && (next.isEmpty() || key(count - 1).compareTo(next.get()) < 0),
                "has other keys than its parent says");
    }
}
