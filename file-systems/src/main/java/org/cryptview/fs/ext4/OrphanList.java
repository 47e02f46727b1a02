package org.cryptview.fs.ext4;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtInode;

/**
 * The inodes whose deletion or truncation is not finished. After a crash, Linux or {@link OrphanRecovery} finishes it. The superblock
 * names the newest, and each names the one before it in place of its time of deletion.
 */
final class OrphanList {
    private final Ext2Filsys filsys;
    private final Map<Integer, Neighbours> orphans = new HashMap<>();

    /** Zero stands for the end of the list. */
    private record Neighbours(int newer, int older) {}

    /** Takes those that are on it already. */
    OrphanList(Ext2Filsys filsys, List<Integer> newestFirst) {
        this.filsys = filsys;
        for (int i = 0; i < newestFirst.size(); i++) {
            int newer = i > 0 ? newestFirst.get(i - 1) : 0;
            int older = i + 1 < newestFirst.size() ? newestFirst.get(i + 1) : 0;
            orphans.put(newestFirst.get(i), new Neighbours(newer, older));
        }
    }

    boolean contains(int inode) {
        return orphans.containsKey(inode);
    }

    List<Integer> all() {
        return List.copyOf(orphans.keySet());
    }

    /** The caller stores the inode. */
    void add(ExtInode inode) {
        if (!contains(inode.number())) {
            int newest = filsys.superblock().lastOrphan();
            orphans.computeIfPresent(newest, (same, old) -> new Neighbours(inode.number(), old.older()));
            orphans.put(inode.number(), new Neighbours(0, newest));
            inode.setDeletionTime(newest);
            filsys.superblock().setLastOrphan(inode.number());
        }
    }

    /** The caller stores the inode, and holds no copy of another orphan. */
    void remove(ExtInode inode) throws IOException {
        Neighbours gone = orphans.remove(inode.number());
        if (gone == null) {
            return;
        }
        orphans.computeIfPresent(gone.older(), (same, old) -> new Neighbours(gone.newer(), old.older()));
        orphans.computeIfPresent(gone.newer(), (same, old) -> new Neighbours(old.newer(), gone.older()));
        if (gone.newer() == 0) {
            filsys.superblock().setLastOrphan(gone.older());
        } else {
            ExtInode newer = filsys.inode(gone.newer());
            newer.setDeletionTime(gone.older());
            filsys.store(newer);
        }
        inode.setDeletionTime(0);
    }
}
