package org.cryptview.fs.fatcore;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The children of one directory, and what the next commit has to do in it. It stays in memory until that is done. */
final class Folder {
    final FatNode node;
    final SlotFile file;

    /** Why some of its files cannot be shown. */
    final List<String> damage;

    /** The children whose slots are to be written. */
    final Set<FatNode> changed = new LinkedHashSet<>();

    /** Sets on disk whose files have been deleted. */
    final List<EntrySet> unlinked = new ArrayList<>();

    /** Sets on disk whose files have another name now. They must stay until the disk has that. */
    final List<EntrySet> moved = new ArrayList<>();

    private final DirectoryFormat format;
    private final NavigableMap<Integer, FatNode> bySlot = new TreeMap<>();

    /** By their names and aliases in capitals. Linux can make names that differ only in case: the later is under a slash and its exact name. */
    private final Map<String, FatNode> byName = new HashMap<>();

    /** The names and aliases of the {@link #moved} sets, in capitals. */
    private final Set<String> movedNames = new HashSet<>();

    /** With those that are free only after the commit. */
    private final BitSet occupied = new BitSet();

    /** For each length of a set, no slot before this one begins a gap for it. */
    private final Map<Integer, Integer> firstCandidates = new HashMap<>();

    Folder(FatNode node, SlotFile file, DirectoryFormat format, List<String> damage) throws IOException {
        this.node = node;
        this.file = file;
        this.format = format;
        this.damage = damage;
        for (int slot = 0; slot < file.end(); slot++) {
            occupied.set(slot, format.isInUse(file.firstByte(slot)));
        }
    }

    Optional<FatNode> find(String name) {
        FatNode exact = byName.get("/" + name);
        return Optional.ofNullable(exact != null ? exact : byName.get(format.inCapitals(name)));
    }

    Optional<FatNode> atSlot(int firstSlot) {
        return Optional.ofNullable(bySlot.get(firstSlot));
    }

    Collection<FatNode> from(int slot) {
        return bySlot.tailMap(slot).values();
    }

    /** Whether the disk still has this name for a file that has moved. */
    boolean hasMovedName(String name) {
        return movedNames.contains(format.inCapitals(name));
    }

    boolean isTaken(String name) {
        return find(name).isPresent() || hasMovedName(name);
    }

    void add(FatNode child) {
        EntrySet set = child.set;
        bySlot.put(set.firstSlot, child);
        occupy(set.firstSlot, set.endSlot());
        FatNode sameInCapitals = byName.putIfAbsent(format.inCapitals(set.name), child);
        if (sameInCapitals != null && !sameInCapitals.set.name.equals(set.name)) {
            byName.putIfAbsent("/" + set.name, child);
        }
        if (!set.alias.isEmpty()) {
            byName.putIfAbsent(format.inCapitals(set.alias), child);
        }
    }

    void occupy(int from, int to) {
        occupied.set(from, to);
    }

    /** Takes a child's name away. Its slots stay occupied. */
    void remove(FatNode child) {
        bySlot.remove(child.set.firstSlot);
        changed.remove(child);
        byName.remove(format.inCapitals(child.set.name), child);
        byName.remove("/" + child.set.name, child);
        byName.remove(format.inCapitals(child.set.alias), child);
    }

    /** Gives up the slots of a child that has been removed. Those that the disk has are free only after the commit. */
    void vacate(FatNode child, boolean hasMoved) {
        EntrySet set = child.set;
        if (!child.hasSlotsOnDisk) {
            free(set);
        } else if (hasMoved) {
            moved.add(set);
            movedNames.add(format.inCapitals(set.name));
            movedNames.add(format.inCapitals(set.alias));
        } else {
            unlinked.add(set);
        }
    }

    /** The first gap for so many slots. It may reach beyond the directory's present capacity. */
    int gapFor(int slots) {
        int first = firstCandidates.getOrDefault(slots, 0);
        while (true) {
            first = occupied.nextClearBit(first);
            int inSector = first % EntrySet.SLOTS_PER_SECTOR;
            int obstacle = occupied.nextSetBit(first);
            if (format.keepsSetsInOneSector() && inSector > 0 && inSector + slots > EntrySet.SLOTS_PER_SECTOR) {
                first += EntrySet.SLOTS_PER_SECTOR - inSector;
            } else if (obstacle >= 0 && obstacle < first + slots) {
                first = obstacle;
            } else {
                firstCandidates.put(slots, first);
                return first;
            }
        }
    }

    /** The slot after the last that is occupied. */
    int end() {
        return occupied.length();
    }

    /** Once the disk has everything. */
    void markCommitted() {
        Stream.concat(unlinked.stream(), moved.stream()).forEach(this::free);
        changed.forEach(child -> child.hasSlotsOnDisk = true);
        Stream.of(unlinked, moved, movedNames, changed).forEach(Collection::clear);
    }

    private void free(EntrySet set) {
        occupied.clear(set.firstSlot, set.endSlot());
        firstCandidates.replaceAll((slots, first) -> Math.min(first, Math.max(0, set.firstSlot - slots)));
    }
}
