package org.cryptview.fs.fatcore;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.function.Predicate;

/** How one of the two file systems lays a file out in the slots of a directory. Every buffer is in little-endian order. */
public interface DirectoryFormat {
    /** The most that we read of one directory. */
    int mostSlots();

    /** Takes the slots before the mark for the end, which is a first byte of zero. */
    ParsedSlots parse(ByteBuffer slots);

    /** By the first byte of a slot. */
    boolean isInUse(byte first);

    /** The first byte of a slot that is not in use, and does not mark the end. */
    byte deleted(byte first);

    /** Two names are the same if this is. */
    String inCapitals(String name);

    /** Gives a set its name, an alias that is not taken if it needs one, and its count of slots. */
    void name(EntrySet set, String name, Predicate<String> isTaken);

    /** Whether a new set must lie within one sector if it fits in one, and otherwise begin a sector. */
    boolean keepsSetsInOneSector();

    /** The slot of a set that makes its file exist. The others mean nothing without it. */
    int primarySlot(EntrySet set);

    /** Fills slots of zeros with a set. */
    void write(EntrySet set, ByteBuffer slots);

    /** Puts all but the name into the slots that a set has. */
    void update(EntrySet set, ByteBuffer slots);

    void clearArchiveAttribute(ByteBuffer slots);

    /** The slots "." and ".." with which a directory begins, if it has any. They name no parent yet. */
    ByteBuffer dots(EntrySet directory);

    /** Has the first slots of a directory name this parent, which is zero for the top directory. Slots that have no ".." stay as they are. */
    void setParent(ByteBuffer slots, long parentCluster);

    /* Each is packed as in Timestamps, and rounded as it will be stored. */

    long created(Instant time);

    long modified(Instant time);

    long accessed(Instant time);
}
