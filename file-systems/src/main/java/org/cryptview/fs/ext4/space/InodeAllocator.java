package org.cryptview.fs.ext4.space;

import java.io.IOException;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.LibExt2fs;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;

/** Hands out inodes, each the first free one from its directory's group on. That keeps a sparse container small. */
public final class InodeAllocator {
    private final Ext2Filsys filsys;
    private final LibExt2fs library;
    private final ExtSuperblock superblock;
    private final BlockGroups groups;

    public InodeAllocator(Ext2Filsys filsys, BlockGroups groups) {
        this.filsys = filsys;
        this.library = filsys.library();
        this.superblock = filsys.superblock();
        this.groups = groups;
    }

    public int allocate(int directory, FileType type) throws IOException {
        if (superblock.freeInodes() == 0) {
            throw new RefusedException(Refusal.ENOSPC);
        }
        filsys.check(library.ext2fs_new_inode(filsys.fs(), directory, type.modeBits(), 0, filsys.holder()));
        int number = filsys.holder().getInt(0);
        groups.changeInodes(superblock.groupOfInode(number));
        clearBlockIfNeverUsed(number);
        count(number, 1, type);
        return number;
    }

    public void checkInUse(int inode) throws CorruptionException {
        long number = Integer.toUnsignedLong(inode);
        if (library.ext2fs_find_first_zero_generic_bmap(filsys.inodeBitmap(), number, number, filsys.holder()) == 0) {
            throw new CorruptionException(inode, "the bitmap calls it free");
        }
    }

    public void free(ExtInode inode) throws IOException {
        checkInUse(inode.number());
        groups.changeInodes(superblock.groupOfInode(inode.number()));
        count(inode.number(), -1, inode.type());
    }

    private void count(int number, int use, FileType type) {
        library.ext2fs_inode_alloc_stats2(filsys.fs(), number, use, type == FileType.DIRECTORY ? 1 : 0);
    }

    /** mke2fs leaves the unused part of an inode table unwritten, and in a container that reads as noise. */
    private void clearBlockIfNeverUsed(int number) throws IOException {
        int group = superblock.groupOfInode(number);
        int index = Integer.remainderUnsigned(number - 1, superblock.inodesPerGroup());
        int perBlock = superblock.blockSize() / superblock.inodeSize();
        if (superblock.hasGroupChecksums()
                && index % perBlock == 0
                && index == superblock.inodesPerGroup() - library.ext2fs_bg_itable_unused(filsys.fs(), group)) {
            filsys.blocks().clear(library.ext2fs_inode_table_loc(filsys.fs(), group) + index / perBlock);
            filsys.check(library.ext2fs_flush_icache(filsys.fs()));
        }
    }
}
