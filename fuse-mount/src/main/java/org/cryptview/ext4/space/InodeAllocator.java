package org.cryptview.ext4.space;

import java.io.IOException;
import org.cryptview.ext4.api.CorruptionException;
import org.cryptview.ext4.api.FileType;
import org.cryptview.ext4.api.RefusedException;
import org.cryptview.ext4.library.ExtHandle;
import org.cryptview.ext4.library.ExtInode;
import org.cryptview.ext4.library.ExtSuperblock;
import org.cryptview.ext4.library.LibExt2fs;
import org.cryptview.os.posix.Errno;

/** Hands out inodes, each the first free one from its directory's group on. That keeps a sparse container small. */
public final class InodeAllocator {
    private final ExtHandle handle;
    private final LibExt2fs library;
    private final ExtSuperblock superblock;
    private final BlockGroups groups;

    public InodeAllocator(ExtHandle handle, BlockGroups groups) {
        this.handle = handle;
        this.library = handle.library();
        this.superblock = handle.superblock();
        this.groups = groups;
    }

    public int allocate(int directory, FileType type) throws IOException {
        if (superblock.freeInodes() == 0) {
            throw new RefusedException(Errno.ENOSPC);
        }
        handle.check(library.ext2fs_new_inode(handle.fs(), directory, type.modeBits(), 0, handle.holder()));
        int number = handle.holder().getInt(0);
        groups.changeInodes(superblock.groupOfInode(number));
        clearBlockIfNeverUsed(number);
        count(number, 1, type);
        return number;
    }

    public void checkInUse(int inode) throws CorruptionException {
        long number = Integer.toUnsignedLong(inode);
        if (library.ext2fs_find_first_zero_generic_bmap(handle.inodeBitmap(), number, number, handle.holder()) == 0) {
            throw new CorruptionException(inode, "the bitmap calls it free");
        }
    }

    public void free(ExtInode inode) throws IOException {
        checkInUse(inode.number());
        groups.changeInodes(superblock.groupOfInode(inode.number()));
        count(inode.number(), -1, inode.type());
    }

    private void count(int number, int use, FileType type) {
        library.ext2fs_inode_alloc_stats2(handle.fs(), number, use, type == FileType.DIRECTORY ? 1 : 0);
    }

    /** mke2fs leaves the unused part of an inode table unwritten, and in a container that reads as noise. */
    private void clearBlockIfNeverUsed(int number) throws IOException {
        int group = superblock.groupOfInode(number);
        int index = Integer.remainderUnsigned(number - 1, superblock.inodesPerGroup());
        int perBlock = superblock.blockSize() / superblock.inodeSize();
        if (superblock.hasGroupChecksums()
                && index % perBlock == 0
                && index == superblock.inodesPerGroup() - library.ext2fs_bg_itable_unused(handle.fs(), group)) {
            handle.blocks().clear(library.ext2fs_inode_table_loc(handle.fs(), group) + index / perBlock);
            handle.check(library.ext2fs_flush_icache(handle.fs()));
        }
    }
}
