package org.cryptview.fs.ext4;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.ext4.directory.Directory;
import org.cryptview.fs.ext4.journal.CommitLog;
import org.cryptview.fs.ext4.journal.Jbd2Journal;
import org.cryptview.fs.ext4.journal.JournalFile;
import org.cryptview.fs.ext4.journal.NoJournal;
import org.cryptview.fs.ext4.library.AttributeStore;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.ext4.mapping.Extent;
import org.cryptview.fs.ext4.mapping.FileBlocks;
import org.cryptview.fs.ext4.space.BlockAllocator;
import org.cryptview.fs.ext4.space.BlockGroups;
import org.cryptview.fs.ext4.space.InodeAllocator;
import org.cryptview.fs.ext4.space.SystemZone;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.storage.Storage;

/** The parts of one open file system that lie beneath its operations. They are used only under {@link TransactionManager#locked}. */
final class ExtStructures {
    final Ext2Filsys filsys;
    final ExtSuperblock superblock;
    final BlockGroups groups;
    final BlockAllocator blockAllocator;
    final InodeAllocator inodeAllocator;
    final FileBlocks fileBlocks;
    final AttributeStore attributes;

    private final SystemZone systemZone;

    /** A privileged user may have the blocks that are kept for root. */
    ExtStructures(Ext2Filsys filsys, boolean privileged) throws IOException {
        this.filsys = filsys;
        this.superblock = filsys.superblock();
        this.groups = new BlockGroups(filsys);
        if (filsys.isWritable()) {
            groups.load();
        }
        this.systemZone = new SystemZone(filsys);
        this.blockAllocator = new BlockAllocator(filsys, groups, systemZone, privileged);
        this.inodeAllocator = new InodeAllocator(filsys, groups);
        this.fileBlocks = new FileBlocks(filsys, blockAllocator, systemZone);
        this.attributes = new AttributeStore(filsys);
    }

    /** Finds the journal's blocks, which no file may have from now on. A file system without one has none. */
    List<Extent> claimJournal() throws IOException {
        List<Extent> extents = new ArrayList<>();
        if (superblock.has(Feature.HAS_JOURNAL) && superblock.journalInode() != 0) {
            ExtInode inode = filsys.inode(superblock.journalInode());
            long length = Math.max(1, inode.size() / superblock.blockSize());
            for (long block = 0;
                    block < length;
                    block = extents.get(extents.size() - 1).end()) {
                Extent extent = fileBlocks.at(inode, block, length);
                if (!extent.written() || inode.type() != FileType.REGULAR) {
                    throw new CorruptionException("its journal has a hole, or is no file");
                }
                systemZone.add(extent.blocks());
                extents.add(extent);
            }
        }
        return extents;
    }

    /** The same, as a file. There is none if it is on another device. */
    Optional<JournalFile> journalFile(Storage volume) throws IOException {
        List<Extent> extents = claimJournal();
        return extents.isEmpty()
                ? Optional.empty()
                : Optional.of(new JournalFile(volume, superblock.blockSize(), extents));
    }

    /** Claims the journal too, and refuses one that a writer cannot use. */
    CommitLog commitLog(Storage volume) throws IOException {
        try {
            Optional<JournalFile> journal = journalFile(volume);
            if (journal.isPresent() && filsys.isWritable()) {
                return new Jbd2Journal(journal.get(), superblock);
            }
        } catch (IOException e) {
            // A reader looks only so that df can leave it out.
            if (filsys.isWritable()) {
                throw e;
            }
        }
        return new NoJournal(volume, superblock.blockSize());
    }

    Directory directory(int number) throws IOException {
        return directory(filsys.inode(number));
    }

    Directory directory(ExtInode inode) throws IOException {
        return new Directory(filsys, fileBlocks, attributes, inode);
    }

    /** An inode that a directory names. */
    ExtInode linkedInode(int number) throws IOException {
        return inodeIfLinked(number)
                .orElseThrow(() -> new CorruptionException(number, "it is deleted, but a directory still names it"));
    }

    /** One that a directory has named, and that may have been deleted since. */
    Optional<ExtInode> inodeIfLinked(int number) throws IOException {
        ExtInode inode = filsys.inode(number);
        if (inode.links() > 0 && inode.isDirectory() && inode.size() == 0) {
            throw new CorruptionException(number, "the directory has not even its first block");
        }
        return inode.links() == 0 ? Optional.empty() : Optional.of(inode);
    }

    /** A number that grows with each change. */
    long changes() {
        return filsys.blocks().writes() + groups.changes();
    }

    /** At most so many blocks would a commit have now. */
    int transactionSize() {
        return filsys.blocks().changedCount() + groups.blocksToStore();
    }

    /** Refuses to change a file that has one of these flags of chattr(1). */
    static void refuseIfFlagged(ExtInode inode, int flags) throws RefusedException {
        if (inode.hasAny(flags)) {
            throw new RefusedException(Refusal.EPERM);
        }
    }
}
