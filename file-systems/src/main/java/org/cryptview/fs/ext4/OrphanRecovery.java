package org.cryptview.fs.ext4;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.cryptview.fs.ext4.journal.CommitLog;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.storage.Storage;

/**
 * Finishes the deletions and truncations that a crash has interrupted, whether the list of orphans or the orphan file has
 * them. That is done in ordinary transactions, so after another crash it goes on where it was.
 */
final class OrphanRecovery {
    private final ExtStructures structures;
    private final Ext2Filsys filsys;
    private final OrphanFile orphanFile;

    /** Newest first. */
    private final List<Integer> listed = new ArrayList<>();

    private final List<OrphanFile.Entry> filed;
    private final Set<Integer> all = new HashSet<>();
    private boolean truncatesFileWithAttributeBlock;

    /** Finds the orphans, once the journal has been replayed. Nothing is written yet. */
    OrphanRecovery(ExtStructures structures) throws IOException {
        this.structures = structures;
        this.filsys = structures.filsys;
        this.orphanFile = new OrphanFile(structures);
        for (int next = structures.superblock.lastOrphan();
                next != 0;
                next = checked(next).nextOrphan()) {
            listed.add(next);
        }
        this.filed = orphanFile.entries();
        for (OrphanFile.Entry entry : filed) {
            checked(entry.inode());
        }
    }

    boolean isEmpty() {
        return all.isEmpty();
    }

    /** Whether a file that keeps its name has a block of extended attributes. */
    boolean truncatesFileWithAttributeBlock() {
        return truncatesFileWithAttributeBlock;
    }

    /** Leaves the file system unmounted cleanly. If it was marked for a full check, it stays so. */
    void finish(Storage volume, CommitLog log) throws IOException {
        for (int orphan : all) {
            structures.inodeAllocator.checkInUse(orphan);
        }
        TransactionManager transactions = new TransactionManager(volume, structures, log, OpenOptions.AS_ROOT);
        try {
            OrphanList orphans = new OrphanList(filsys, listed);
            for (OrphanFile.Entry entry : filed) {
                transactions.runUpdate(() -> moveToList(entry, orphans));
            }
            FileSpace space =
                    new FileSpace(structures, transactions, orphans, new FileContent(structures, transactions));
            for (int orphan : orphans.all()) {
                finishTruncation(transactions.locked(() -> filsys.inode(orphan)), space, transactions);
            }
            new InodeLifetimes(structures, transactions, orphans).deleteAllNameless();
            transactions.runUpdate(() -> {
                structures.superblock.set(Feature.ORPHAN_PRESENT, false);
                filsys.storeSuperblock();
            });
        } finally {
            transactions.close();
        }
    }

    private ExtInode checked(int number) throws IOException {
        if (!structures.superblock.isOrdinaryInode(number) || !all.add(number)) {
            throw new CorruptionException(number, "it is noted as an orphan twice, or cannot be one");
        }
        ExtInode inode = filsys.inode(number);
        truncatesFileWithAttributeBlock |= inode.links() > 0 && inode.hasAttributeBlock();
        return inode;
    }

    private void moveToList(OrphanFile.Entry entry, OrphanList orphans) throws IOException {
        ExtInode inode = filsys.inode(entry.inode());
        orphanFile.remove(entry);
        orphans.add(inode);
        filsys.store(inode);
    }

    private static void finishTruncation(ExtInode inode, FileSpace space, TransactionManager transactions)
            throws IOException {
        try {
            if (inode.links() > 0) {
                space.finishTruncation(inode);
            }
        } catch (IOException e) {
            // If writing goes on, the last block is a bad sector, and the rest has been done.
            if (transactions.failure().isPresent()) {
                throw e;
            }
        }
    }
}
