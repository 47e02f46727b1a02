package org.cryptview.fs.fatcore;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileId;

/**
 * Finds files by their IDs, and keeps a bounded number of folders in memory.
 *
 * <p>There are no inodes to number files by. Each directory gets a number when it is first seen, and any other file has that of its
 * directory plus its first slot, so its node can be dropped and read again. Directories, and files that have moved or lost their
 * names, are <em>pinned</em> instead: their nodes stay in memory.
 */
final class FatNodes {
    private static final int SLOT_BITS = 22;
    private static final long SLOT_MASK = (1 << SLOT_BITS) - 1;

    /** Some 30 MiB. Each folder counts for a sector more than it has slots, and the last two stay whatever their sizes. */
    private static final int CACHED_SLOTS = 200_000;

    /** Some 32 MiB, for the chains of files that lie in more than a few pieces. */
    private static final int CACHED_PIECES = 1 << 21;

    private static final int FEW_PIECES = 32;

    final FatNode root;

    /** Those with changes for the next commit. */
    final Set<Folder> changedFolders = new LinkedHashSet<>();

    private final FatVolume volume;
    private final IOConsumer<Chain> chainCheck;
    private final Map<Long, FatNode> pinned = new HashMap<>();
    private final Map<Long, FatNode> directoriesByCluster = new HashMap<>();

    /** Each with the slots that it counts for. */
    private final Map<Folder, Integer> leastRecentFirst = new LinkedHashMap<>(16, 1, true);

    /** Those files, each with its pieces. */
    private final Map<FatNode, Integer> fragmented = new LinkedHashMap<>();

    private long cachedPieces;
    private long cachedSlots;
    private long lastNumber;

    /** Each chain that is read is first given to {@code chainCheck}. */
    FatNodes(FatVolume volume, IOConsumer<Chain> chainCheck) {
        this.volume = volume;
        this.chainCheck = chainCheck;
        EntrySet set = new EntrySet();
        set.attributes = EntrySet.DIRECTORY;
        this.root = new FatNode(freshId(), set, null);
        pinned.put(root.id.number(), root);
    }

    FatNode node(FileId file) throws IOException {
        FatNode node = pinned.get(file.number());
        if (node != null) {
            return node;
        }
        return folder(requireNonNull(pinned.get(file.number() & ~SLOT_MASK)))
                .atSlot((int) (file.number() & SLOT_MASK) - 1)
                .orElseThrow(() -> new CorruptionException("a file has gone from its folder"));
    }

    Folder folder(FileId directory) throws IOException {
        return folder(node(directory));
    }

    Folder folder(FatNode directory) throws IOException {
        Folder folder = directory.directory().folder;
        if (folder == null) {
            folder = read(directory);
            directory.directory().folder = folder;
        }
        int slots = folder.end() + EntrySet.SLOTS_PER_SECTOR;
        cachedSlots += slots - requireNonNullElse(leastRecentFirst.put(folder, slots), 0);
        return folder;
    }

    Chain chain(FatNode node) throws IOException {
        Chain chain = node.chain;
        if (chain == null) {
            chain = node.directory == null
                    ? volume.table().chainOf(node.set.firstCluster, node.set.size, node.set.contiguous)
                    : SlotFile.chainOf(volume, node.equals(root) ? Optional.empty() : Optional.of(node.set));
            chainCheck.accept(chain);
            if (node.directory != null
                    && chain.count() > 0
                    && directoriesByCluster.putIfAbsent(chain.clusterAt(0), node) != null) {
                throw new CorruptionException("a folder has a second name");
            }
            node.chain = chain;
            if (node.directory == null && chain.pieces() > FEW_PIECES) {
                fragmented.put(node, chain.pieces());
                cachedPieces += chain.pieces();
            }
        }
        return chain;
    }

    /** Makes the node for a set in a folder, and adds it to that. */
    FatNode add(Folder folder, EntrySet set) {
        FileId bySlot = idBySlot(folder.node, set.firstSlot);
        FatNode node = new FatNode(
                set.isDirectory() || pinned.containsKey(bySlot.number()) ? freshId() : bySlot, set, folder.node);
        place(node, folder);
        return node;
    }

    /** Adds a node to the folder in which its set has slots. */
    void place(FatNode node, Folder folder) {
        node.parent = folder.node;
        folder.add(node);
        if (!node.id.equals(idBySlot(folder.node, node.set.firstSlot))) {
            pinned.put(node.id.number(), node);
            folder.node.directory().pinned.put(node.set.firstSlot, node);
        }
    }

    /** Takes a node from its folder. It lives on without a name. */
    void unplace(FatNode node, Folder folder) {
        FatNode.DirectoryState directory = folder.node.directory();
        int slot = node.set.firstSlot;
        folder.remove(node);
        directory.pinned.remove(slot);
        if (slot >= directory.generations.length) {
            directory.generations = Arrays.copyOf(directory.generations, 2 * slot + 1);
        }
        directory.generations[slot]++;
        pinned.put(node.id.number(), node);
        node.parent = null;
    }

    /** Has the next commit write a node's set, if it has one. */
    void markChanged(FatNode node) throws IOException {
        if (node.parent != null) {
            Folder folder = folder(node.parent);
            folder.changed.add(node);
            changedFolders.add(folder);
        }
    }

    /** For a directory that has lost its name. Nothing more is written into it. */
    void dropFolder(FatNode directory) {
        Folder folder = directory.directory().folder;
        if (folder != null) {
            changedFolders.remove(folder);
            cachedSlots -= requireNonNullElse(leastRecentFirst.remove(folder), 0);
            directory.directory().folder = null;
        }
        directoriesByCluster.remove(directory.set.firstCluster, directory);
    }

    /** For a file that has been deleted. */
    void forget(FatNode node) {
        pinned.remove(node.id.number());
    }

    /** Drops the least recent folders, and long chains, that have no changes. Nobody may keep a node that is neither pinned nor changed across this. */
    void trim() {
        trimChains();
        Iterator<Map.Entry<Folder, Integer>> folders =
                leastRecentFirst.entrySet().iterator();
        for (int left = leastRecentFirst.size(); cachedSlots > CACHED_SLOTS && left > 2; left--) {
            Map.Entry<Folder, Integer> oldest = folders.next();
            if (!changedFolders.contains(oldest.getKey())) {
                oldest.getKey().node.directory().folder = null;
                cachedSlots -= oldest.getValue();
                folders.remove();
            }
        }
    }

    private void trimChains() {
        while (cachedPieces > CACHED_PIECES) {
            FatNode oldest = fragmented.keySet().iterator().next();
            cachedPieces -= requireNonNull(fragmented.remove(oldest));
            if (oldest.parent != null && changedFolders.stream().noneMatch(folder -> folder.changed.contains(oldest))) {
                oldest.chain = null;
            }
        }
    }

    private Folder read(FatNode directory) throws IOException {
        SlotFile file = new SlotFile(volume, chain(directory));
        ParsedSlots parsed = file.parse();
        Folder folder = new Folder(directory, file, volume.directories(), parsed.damage());
        for (EntrySet set : parsed.files()) {
            FatNode known = directory.directory().pinned.get(set.firstSlot);
            if (known != null) {
                folder.add(known);
            } else {
                add(folder, set).hasSlotsOnDisk = true;
            }
        }
        return folder;
    }

    private FileId freshId() {
        return new FileId(++lastNumber << SLOT_BITS, 0);
    }

    private static FileId idBySlot(FatNode directory, int slot) {
        int[] generations = directory.directory().generations;
        return new FileId(directory.id.number() + slot + 1, slot < generations.length ? generations[slot] : 0);
    }
}
