package org.cryptview.fs.btrfs;

import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;

/** A struct btrfs_key. Each part is unsigned. */
record ItemKey(long objectId, int type, long offset) implements Comparable<ItemKey> {
    static final int LENGTH = 17;

    /* The types of item that a reader needs. */
    static final int INODE_ITEM = 1;
    static final int INODE_REF = 12;
    static final int XATTR_ITEM = 24;
    static final int DIR_ITEM = 84;
    static final int DIR_INDEX = 96;
    static final int EXTENT_DATA = 108;
    static final int EXTENT_CSUM = 128;
    static final int ROOT_ITEM = 132;
    static final int ROOT_BACKREF = 144;
    static final int CHUNK_ITEM = 228;

    private static final int TYPE = 8;
    private static final int OFFSET = 9;

    static ItemKey at(DiskFields fields, int start) throws CorruptionException {
        return new ItemKey(fields.i64(start), fields.u8(start + TYPE), fields.i64(start + OFFSET));
    }

    /** Whether the two differ at most in their offsets. */
    boolean isLike(ItemKey other) {
        return objectId == other.objectId && type == other.type;
    }

    @Override
    public int compareTo(ItemKey other) {
        return objectId != other.objectId
                ? Long.compareUnsigned(objectId, other.objectId)
                : type != other.type ? Integer.compare(type, other.type) : Long.compareUnsigned(offset, other.offset);
    }
}
