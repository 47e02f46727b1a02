package org.cryptview.fs.fatcore;

import java.util.ArrayList;
import java.util.List;

/**
 * What the slots of a directory hold.
 *
 * @param files the sets that can be used, in their order
 * @param torn those among them whose checksum is wrong, and that lie across two sectors so that a crash can explain it
 * @param orphans slots in use that belong to no set, as a crash leaves them while a set across two sectors comes or goes
 * @param otherAllocations clusters that are no file's content, such as exFAT's bitmap
 * @param damage a finding for each set that cannot be used
 */
public record ParsedSlots(
        List<EntrySet> files,
        List<EntrySet> torn,
        List<Integer> orphans,
        List<EntrySet> otherAllocations,
        List<String> damage) {
    /** To be filled. */
    public ParsedSlots() {
        this(new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    }
}
