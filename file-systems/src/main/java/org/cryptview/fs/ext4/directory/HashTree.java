package org.cryptview.fs.ext4.directory;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.apache.commons.io.function.IOFunction;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;

/**
 * The index of a large directory, as in Linux's Documentation/filesystems/ext4/directory.rst. Names with the same hash
 * can lie in two leaves; the later leaf's least hash then has its lowest bit set.
 */
final class HashTree {
    /** One split for the leaf, and one for each level, would do. */
    private static final int MOST_STEPS_TO_ADD = 8;

    private final DirectoryFile file;

    HashTree(DirectoryFile file) {
        this.file = file;
    }

    /** Turns a directory of one block into a tree with one leaf. */
    void plant() throws IOException {
        List<ExtDirEntry> entries = file.read(0).entries(0);
        if (entries.size() < 2 || !entries.get(1).name().equals("..")) {
            throw file.damage("the directory does not begin with . and ..");
        }
        long leaf = file.append(file.blockOf(entries.subList(2, entries.size())).array());
        IndexNode.writeRoot(file, entries.get(1).inode(), leaf);
        file.inode().setFlags(file.inode().flags() | ExtInode.INDEXED);
    }

    int hashVersion() throws IOException {
        return IndexNode.read(file, 0).hashVersion();
    }

    /** The leaves in which a name can be. */
    List<Long> leavesFor(String name) throws IOException {
        Search search = new Search(name);
        List<Long> leaves = new ArrayList<>(List.of(search.leaf()));
        while (search.nextHash().equals(OptionalLong.of(search.hash + 1))) {
            leaves.add(search.nextLeaf());
        }
        return leaves;
    }

    /** Shows leaves to a visitor, from that of a hash on, until it has had enough. It is not stopped within one hash. */
    void visitLeaves(long fromHash, IOFunction<EntryBlock, Boolean> hadEnough) throws IOException {
        Search search = new Search(IndexNode.read(file, 0), fromHash);
        boolean enough = hadEnough.apply(file.read(search.leaf()));
        for (OptionalLong next = search.nextHash();
                next.isPresent() && (!enough || next.getAsLong() % 2 != 0);
                next = search.nextHash()) {
            enough = hadEnough.apply(file.read(search.nextLeaf()));
        }
    }

    /** The tree is sound after each step, so a refusal for lack of room can come at any. */
    void add(ExtDirEntry entry) throws IOException {
        for (int step = 0; step < MOST_STEPS_TO_ADD; step++) {
            Search search = new Search(entry.name());
            EntryBlock leaf = file.read(search.leaf());
            if (leaf.add(entry)) {
                file.write(search.leaf(), leaf.array());
                return;
            }
            List<ExtDirEntry> entries = leaf.entries(0);
            if (lengthOf(entries) + EntryBlock.lengthFor(entry.name()) <= leaf.room()) {
                file.write(search.leaf(), file.blockOf(entries).array());
            } else if (search.parentOfLeaf().isFull()) {
                splitNode(search.path);
            } else {
                splitLeaf(search, entries);
            }
        }
        throw file.damage("the directory's index is out of order");
    }

    private void splitLeaf(Search search, List<ExtDirEntry> entries) throws IOException {
        Map<ExtDirEntry, Long> hashes = new HashMap<>();
        for (ExtDirEntry entry : entries) {
            hashes.put(entry, file.hashOf(entry.name(), search.path.get(0).hashVersion()));
        }
        List<ExtDirEntry> sorted =
                entries.stream().sorted(Comparator.comparing(hashes::get)).toList();
        int split = 0;
        for (int rest = lengthOf(entries) / 2; rest > 0 && split < sorted.size() - 1; split++) {
            rest -= EntryBlock.lengthFor(sorted.get(split).name());
        }
        long least = requireNonNull(hashes.get(sorted.get(split)));
        boolean continues = least == requireNonNull(hashes.get(sorted.get(split - 1)));
        long upper =
                file.append(file.blockOf(sorted.subList(split, sorted.size())).array());
        file.write(search.leaf(), file.blockOf(sorted.subList(0, split)).array());
        search.parentOfLeaf().insert(continues ? least + 1 : least, upper);
    }

    /** Splits the highest of the full nodes above a leaf. */
    private void splitNode(List<IndexNode> path) throws IOException {
        int level = path.size() - 1;
        while (level > 0 && path.get(level - 1).isFull()) {
            level--;
        }
        if (level > 0) {
            path.get(level).splitUnder(path.get(level - 1));
        } else if (path.size() < IndexNode.mostLevels(file.superblock())) {
            path.get(0).addLevel();
        } else {
            throw new RefusedException(Refusal.ENOSPC);
        }
    }

    private static int lengthOf(List<ExtDirEntry> entries) {
        int length = 0;
        for (ExtDirEntry entry : entries) {
            length += EntryBlock.lengthFor(entry.name());
        }
        return length;
    }

    /** The nodes on the way from the root to one leaf. */
    private final class Search {
        private final List<IndexNode> path = new ArrayList<>();
        private final long hash;
        private long leavesSeen;

        Search(String name) throws IOException {
            this(IndexNode.read(file, 0), name);
        }

        Search(IndexNode root, String name) throws IOException {
            this(root, file.hashOf(name, root.hashVersion()));
        }

        Search(IndexNode root, long hash) throws IOException {
            this.hash = hash;
            path.add(root);
            root.choose(hash);
            while (path.size() < root.levels()) {
                path.add(IndexNode.read(file, leaf()));
                parentOfLeaf().choose(hash);
            }
        }

        IndexNode parentOfLeaf() {
            return path.get(path.size() - 1);
        }

        long leaf() throws CorruptionException {
            return parentOfLeaf().chosenBlock();
        }

        /** The least hash in the next leaf, if there is one. */
        OptionalLong nextHash() {
            return path.get(levelWithNext()).nextHash();
        }

        long nextLeaf() throws IOException {
            if (++leavesSeen > file.length()) {
                throw file.damage("the directory's index has more leaves than it has blocks");
            }
            int level = levelWithNext();
            path.get(level).chooseNext();
            for (level++; level < path.size(); level++) {
                path.set(level, IndexNode.read(file, path.get(level - 1).chosenBlock()));
            }
            return leaf();
        }

        private int levelWithNext() {
            int level = path.size() - 1;
            while (level > 0 && path.get(level).nextHash().isEmpty()) {
                level--;
            }
            return level;
        }
    }
}
