package org.cryptview.fs.ext4;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.writeback.BackgroundWorker;
import org.cryptview.fs.writeback.PendingDeletions;

/** Keeps an inode that has no name on the list of orphans, and deletes it when told to. */
final class InodeLifetimes {
    private final ExtStructures structures;
    private final TransactionManager transactions;
    private final OrphanList orphans;
    private final BackgroundWorker worker = new BackgroundWorker("ext4-delete");

    InodeLifetimes(ExtStructures structures, TransactionManager transactions, OrphanList orphans) {
        this.structures = structures;
        this.transactions = transactions;
        this.orphans = orphans;
    }

    /** For a file that has lost its last name, or is made without one. A step, after which the caller stores the inode. */
    void addNameless(ExtInode inode) {
        orphans.add(inode);
        transactions.deletions.expect(inode.number());
    }

    /** The same for one that gets a name after all. */
    void removeNameless(ExtInode inode) throws IOException {
        orphans.remove(inode);
        transactions.deletions.cancel(inode.number());
    }

    /** For the orphans of a crash. */
    void deleteAllNameless() throws IOException {
        for (int inode : transactions.locked(orphans::all)) {
            if (transactions.failure().isEmpty() && transactions.locked(() -> isNameless(inode))) {
                destroyFrom(inode, 0);
            }
        }
    }

    /** Frees some of a file's blocks, and with the last of them its inode. A step that returns where to go on. */
    long destroy(ExtInode inode, long from) throws IOException {
        long next = inode.mapsBlocks() ? structures.fileBlocks.release(inode, from, Long.MAX_VALUE) : Long.MAX_VALUE;
        if (next == Long.MAX_VALUE) {
            structures.attributes.releaseBlock(inode);
            orphans.remove(inode);
            structures.inodeAllocator.free(inode);
            inode.setSize(0);
            inode.setDeletionTime((int) structures.superblock.now().getEpochSecond());
        }
        structures.filsys.store(inode);
        return next;
    }

    /**
     * Only a file that one step frees is gone when this returns. If writing has stopped, it stays an orphan, for the next
     * recovery to delete.
     */
    void delete(int inode) throws IOException {
        PendingDeletions.Deletion deletion = transactions.deletions.begin(inode);
        CompletableFuture<Boolean> rest = CompletableFuture.completedFuture(true);
        try {
            long next = transactions.failure().isEmpty()
                    ? transactions.update(() -> destroy(structures.filsys.inode(inode), 0))
                    : Long.MAX_VALUE;
            if (next < Long.MAX_VALUE) {
                rest = worker.submit(() -> destroyFrom(inode, next));
            }
        } finally {
            deletion.endAfter(rest);
        }
    }

    private void destroyFrom(int inode, long block) throws IOException {
        transactions.updateInSteps(block, Long.MAX_VALUE, next -> destroy(structures.filsys.inode(inode), next));
    }

    private boolean isNameless(int inode) throws IOException {
        return orphans.contains(inode) && structures.filsys.inode(inode).links() == 0;
    }
}
