package org.cryptview.fs.btrfs;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.UnreadableFileException;

/**
 * Gives the files of all subvolumes numbers of their own, since inode numbers begin anew in each. A subvolume gets an index when it is
 * first reached, and that stands above the inode's number. The one that is shown has the index 0.
 */
final class SubvolumeTable {
    private static final int INODE_BITS = 36;
    private static final int MOST = 1 << 20;

    private final RootTree roots;

    /* Guarded by this. */
    private final List<Subvolume> byIndex = new ArrayList<>();
    private final Map<Object, Subvolume> known = new HashMap<>();

    /**
     * One that has been reached.
     *
     * @param tree none for the empty directory that a snapshot has where its original has a subvolume
     * @param parent the directory that has its name
     */
    record Subvolume(int index, long id, Optional<BtrfsTree> tree, long parent) {
        FileId fileOf(long inode) throws CorruptionException {
            if (inode < RootTree.FIRST_FREE || inode >>> INODE_BITS != 0) {
                throw new CorruptionException("a name leads to the inode " + Long.toUnsignedString(inode)
                        + ", which is no file's or beyond our limit");
            }
            return new FileId((long) index << INODE_BITS | inode, 0);
        }

        FileId top() throws CorruptionException {
            return fileOf(RootTree.FIRST_FREE);
        }
    }

    SubvolumeTable(RootTree roots, long shown) throws IOException {
        this.roots = roots;
        add(shown, shown, Optional.of(roots.tree(shown)), RootTree.FIRST_FREE);
    }

    static long inodeOf(FileId file) {
        return file.number() & ((1L << INODE_BITS) - 1);
    }

    synchronized Subvolume of(FileId file) {
        return byIndex.get((int) (file.number() >>> INODE_BITS));
    }

    /** A name leads to a subvolume only if that has this very place. Otherwise it is one that a snapshot has copied. */
    Subvolume reach(FileId directory, String name, long id) throws IOException {
        RootTree.Place place = new RootTree.Place(of(directory).id(), inodeOf(directory), name);
        boolean isHere = roots.placeOf(id).equals(Optional.of(place));
        Subvolume reached = add(
                isHere ? id : place, id, isHere ? Optional.of(roots.tree(id)) : Optional.empty(), directory.number());
        if (reached.index() == 0) {
            throw new CorruptionException("the parents of a subvolume run in a circle");
        }
        return reached;
    }

    private synchronized Subvolume add(Object key, long id, Optional<BtrfsTree> tree, long parent)
            throws UnreadableFileException {
        Subvolume subvolume = known.get(key);
        if (subvolume == null) {
            if (byIndex.size() == MOST) {
                throw new UnreadableFileException(
                        "more than " + MOST + " subvolumes have been reached; --subvol shows it by itself");
            }
            subvolume = new Subvolume(byIndex.size(), id, tree, parent);
            byIndex.add(subvolume);
            known.put(key, subvolume);
        }
        return subvolume;
    }
}
