package org.cryptview.fs.ext4;

import java.io.IOException;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.ext4.mapping.Extent;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;

/**
 * Truncation, preallocation and holes. Each goes in steps, between which a commit may come.
 *
 * <p>The caller holds the file's own lock alone.
 */
final class FileSpace {
    private final ExtStructures structures;
    private final TransactionManager transactions;
    private final OrphanList orphans;
    private final FileContent content;
    private final int blockSize;

    FileSpace(ExtStructures structures, TransactionManager transactions, OrphanList orphans, FileContent content) {
        this.structures = structures;
        this.transactions = transactions;
        this.orphans = orphans;
        this.content = content;
        this.blockSize = structures.superblock.blockSize();
    }

    /** The new size counts at once. Until the blocks beyond it are freed, the file is an orphan. */
    void truncate(int number, long size) throws IOException {
        ExtInode old = transactions.inHandle(() -> {
            ExtInode before = checked(number, size, false);
            content.zeroWithinBlock(number, before.size(), size);
            transactions.markNeededForDatasync();
            transactions.runLocked(() -> update(number, inode -> {
                if (size <= before.size()) {
                    orphans.add(inode);
                }
                inode.setSize(size);
            }));
            return before;
        });
        if (size <= old.size()) {
            cutOff(old, size, size < old.size());
        }
    }

    /**
     * For an orphan that has its new size, and a name. Linux sets the time only at the end of a truncation, so that is still to
     * do. Without the key, the end of an encrypted file is left as it is.
     */
    void finishTruncation(ExtInode inode) throws IOException {
        transactions.runUpdate(() -> update(inode.number(), unchanged -> {}));
        cutOff(inode, inode.size(), inode.type() == FileType.REGULAR && !inode.hasAny(ExtInode.ENCRYPTED));
    }

    void allocate(int number, long position, long length, boolean keepingSize) throws IOException {
        long end = position + length;
        transactions.runInHandle(() -> {
            long size = checkedForPreallocation(number, end, true).size();
            content.zeroWithinBlock(number, size, keepingSize ? size : end);
        });
        transactions.updateInSteps(
                position / blockSize, blocksFor(end), next -> allocateOneExtent(number, next, end, keepingSize));
    }

    /** Like Linux, we leave what was preallocated beyond the end of the file. */
    void punchHole(int number, long position, long length) throws IOException {
        long size = transactions.inHandle(() -> checked(number, 0, false).size());
        long end = position + length > size ? blocksFor(size) * blockSize : position + length;
        clear(number, position, position < size ? end : position);
    }

    void zeroRange(int number, long position, long length, boolean keepingSize) throws IOException {
        transactions.runInHandle(() -> checkedForPreallocation(number, position + length, false));
        // If there is no room, that shows before any byte has changed.
        allocate(number, position, length, keepingSize);
        clear(number, position, position + length);
        allocate(number, position, length, keepingSize);
    }

    /** Even if the last block cannot be written, the file ceases to be an orphan. */
    private void cutOff(ExtInode file, long size, boolean zeroingLastBlock) throws IOException {
        int number = file.number();
        try {
            if (zeroingLastBlock && size % blockSize != 0) {
                // Linux expects zeros after a file's end. Written before the commit, a crash would leave them within
                // the file.
                transactions.fsync();
                transactions.runInHandle(() -> content.zeroWithinBlock(number, size, Long.MAX_VALUE));
            }
        } finally {
            if (transactions.failure().isEmpty()) {
                release(number, file.mapsBlocks() ? blocksFor(size) : Long.MAX_VALUE, Long.MAX_VALUE);
                transactions.runUpdate(() -> removeOrphanIfNamed(number));
            }
        }
    }

    private void removeOrphanIfNamed(int number) throws IOException {
        ExtInode inode = structures.filsys.inode(number);
        if (inode.links() > 0) {
            orphans.remove(inode);
            structures.filsys.store(inode);
        }
    }

    private void clear(int number, long position, long end) throws IOException {
        release(number, blocksFor(position), end / blockSize);
        transactions.runInHandle(() -> {
            content.zeroWithinBlock(number, position, end);
            content.zeroWithinBlock(number, Math.max(blocksFor(position), end / blockSize) * blockSize, end);
            transactions.runLocked(() -> update(number, inode -> {}));
        });
    }

    private void release(int number, long from, long to) throws IOException {
        transactions.updateInSteps(from, to, next -> {
            ExtInode inode = structures.filsys.inode(number);
            long reached = structures.fileBlocks.release(inode, next, to);
            structures.filsys.store(inode);
            return reached;
        });
    }

    private long allocateOneExtent(int number, long block, long endByte, boolean keepingSize) throws IOException {
        ExtInode inode = structures.filsys.inode(number);
        Extent extent = structures.fileBlocks.at(inode, block, blocksFor(endByte));
        if (extent.isHole()) {
            extent = structures.fileBlocks.reserve(inode, extent);
            structures.fileBlocks.add(inode, extent);
        }
        if (!keepingSize) {
            inode.setSize(Math.max(inode.size(), Math.min(endByte, extent.end() * blockSize)));
        }
        inode.markModified();
        structures.filsys.store(inode);
        return extent.end();
    }

    private void update(int number, IOConsumer<ExtInode> change) throws IOException {
        ExtInode inode = structures.filsys.inode(number);
        change.accept(inode);
        inode.markModified();
        structures.filsys.store(inode);
    }

    /** Only an extent can be marked as unwritten. */
    private ExtInode checkedForPreallocation(int number, long end, boolean onlyAdding) throws IOException {
        ExtInode inode = checked(number, end, onlyAdding);
        if (!inode.hasAny(ExtInode.EXTENTS)) {
            throw new RefusedException(Refusal.EOPNOTSUPP);
        }
        return inode;
    }

    private ExtInode checked(int number, long end, boolean onlyAdding) throws IOException {
        return transactions.locked(() -> {
            ExtInode inode = structures.filsys.inode(number);
            FileContent.checkWritable(inode, onlyAdding);
            if (end < 0 || end > structures.fileBlocks.largestSize(inode)) {
                throw new RefusedException(Refusal.EFBIG);
            }
            return inode;
        });
    }

    private long blocksFor(long bytes) {
        return (bytes + blockSize - 1) / blockSize;
    }
}
