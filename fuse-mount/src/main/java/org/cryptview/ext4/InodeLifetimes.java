package org.cryptview.ext4;

import java.io.IOException;
import java.time.Instant;
import org.cryptview.ext4.api.FileStatus;
import org.cryptview.ext4.library.ExtInode;

/** Keeps an inode for as long as it has a name or a reference, and then deletes it. */
final class InodeLifetimes {
    private final Structures structures;
    private final Transactions transactions;
    private final OrphanList orphans;
    private final ReferenceCounts references = new ReferenceCounts();

    InodeLifetimes(Structures structures, Transactions transactions, OrphanList orphans) {
        this.structures = structures;
        this.transactions = transactions;
        this.orphans = orphans;
    }

    /** Takes a reference. A step under the library's lock. */
    FileStatus hold(ExtInode inode) {
        references.add(inode.number(), 1);
        return inode.status();
    }

    void forget(int inode, long count) throws IOException {
        if (transactions.locked(() -> references.add(inode, -count) == 0 && isNameless(inode))) {
            delete(inode);
        }
    }

    /** The kernel does not give its references back when it unmounts. */
    void deleteAllNameless() throws IOException {
        for (int inode : transactions.locked(orphans::all)) {
            if (transactions.locked(() -> isNameless(inode))) {
                delete(inode);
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
            inode.setDeletionTime((int) Instant.now().getEpochSecond());
        }
        structures.handle.store(inode);
        return next;
    }

    /** If writing has stopped, it stays an orphan, for the next recovery to delete. */
    private void delete(int inode) throws IOException {
        transactions.whileDeleting(() -> {
            for (long next = 0; next < Long.MAX_VALUE && transactions.failure().isEmpty(); ) {
                long from = next;
                next = transactions.change(() -> destroy(structures.handle.inode(inode), from));
            }
        });
    }

    private boolean isNameless(int inode) throws IOException {
        return orphans.contains(inode) && structures.handle.inode(inode).links() == 0;
    }
}
