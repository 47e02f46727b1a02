package org.cryptview.fs.fatcore;

/** The consecutive slots of a directory that stand for one file, and what they say. */
public final class EntrySet {
    public static final int SLOT = 32;
    public static final int SLOTS_PER_SECTOR = ClusterHeap.SECTOR / SLOT;

    /* Among the attributes. */
    public static final int READ_ONLY = 0x01;
    public static final int DIRECTORY = 0x10;
    public static final int ARCHIVE = 0x20;

    private static final byte[] NONE = new byte[0];

    public int firstSlot;
    public int slots;
    public String name = "";

    /** FAT's short name, if the file has a long one too. */
    public String alias = "";

    public int attributes;
    public long firstCluster;

    /** Zero for a directory of FAT, which ends where its chain does. */
    public long size;

    /** What lies beyond this reads as zeros. */
    public long validLength;

    /** Whether the clusters are consecutive, and the table does not link them. */
    public boolean contiguous;

    /* As in Timestamps. */
    public long created;
    public long modified;
    public long accessed;

    /** What the format does not know of it, and keeps when the file moves. */
    public byte[] unknown = NONE;

    public boolean isDirectory() {
        return (attributes & DIRECTORY) != 0;
    }

    int endSlot() {
        return firstSlot + slots;
    }

    boolean liesInOneSector() {
        return firstSlot / SLOTS_PER_SECTOR == (endSlot() - 1) / SLOTS_PER_SECTOR;
    }

    /** The same file, as yet with no name and no slots. */
    EntrySet copyWithoutName() {
        EntrySet copy = new EntrySet();
        copy.attributes = attributes;
        copy.firstCluster = firstCluster;
        copy.size = size;
        copy.validLength = validLength;
        copy.contiguous = contiguous;
        copy.created = created;
        copy.modified = modified;
        copy.accessed = accessed;
        copy.unknown = unknown;
        return copy;
    }

    void takeNameAndSlotsOf(EntrySet other) {
        name = other.name;
        alias = other.alias;
        firstSlot = other.firstSlot;
        slots = other.slots;
    }
}
