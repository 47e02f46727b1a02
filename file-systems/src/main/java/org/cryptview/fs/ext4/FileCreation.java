package org.cryptview.fs.ext4;

import java.io.IOException;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;

/** Makes inodes of every type. Each method is a step under the library's lock. */
final class FileCreation {
    private static final int INHERITED_FLAGS = ExtInode.SYNCHRONOUS | ExtInode.NO_DUMP | ExtInode.NO_ATIME;

    private final ExtStructures structures;
    private final Ext2Filsys filsys;
    private final InodeLifetimes lifetimes;
    private final ExtendedAttributes attributes;

    FileCreation(ExtStructures structures, InodeLifetimes lifetimes, ExtendedAttributes attributes) {
        this.structures = structures;
        this.filsys = structures.filsys;
        this.lifetimes = lifetimes;
        this.attributes = attributes;
    }

    /** Makes an inode without links, has the caller adopt it, and stores it. If anything is refused, the inode is gone again. */
    ExtInode create(ExtInode directory, NewFile file, IOConsumer<ExtInode> adoption) throws IOException {
        FileType type = file.type();
        if (targetOf(file).length >= structures.superblock.blockSize()) {
            throw new RefusedException(Refusal.ENAMETOOLONG);
        }
        ExtInode blank = blank(structures.inodeAllocator.allocate(directory.number(), type), directory, file);
        filsys.store(blank);
        try {
            ExtInode inode = type == FileType.SYMLINK ? blank : attributes.inherit(blank, directory, file.umask());
            fill(inode, directory, file);
            adoption.accept(inode);
            filsys.store(inode);
            return inode;
        } catch (RefusedException refusal) {
            // It has one block at most, which one step frees.
            lifetimes.destroy(filsys.inode(blank.number()), 0);
            throw refusal;
        }
    }

    /** A directory with the set-group-ID bit hands its group on, and to directories the bit too. */
    private ExtInode blank(int number, ExtInode directory, NewFile file) {
        ExtInode inode = ExtInode.fresh(number, structures.superblock);
        int handedOn = directory.mode() & FileStatus.SET_GROUP_ID;
        inode.setMode(file.mode());
        inode.setMode(file.mode() | (inode.isDirectory() ? handedOn : 0));
        inode.setUser(file.user());
        inode.setGroup(handedOn != 0 ? directory.group() : file.group());
        inode.setFlags(directory.flags() & (INHERITED_FLAGS | (inode.isDirectory() ? ExtInode.HANDS_PROJECT_ON : 0)));
        inode.setProject(directory.hasAny(ExtInode.HANDS_PROJECT_ON) ? directory.project() : 0);
        inode.setSize(targetOf(file).length);
        if (inode.mapsBlocks()) {
            structures.fileBlocks.initialise(inode);
        }
        return inode;
    }

    private void fill(ExtInode inode, ExtInode directory, NewFile file) throws IOException {
        byte[] target = targetOf(file);
        if (inode.isDirectory()) {
            structures.directory(inode).initialise(directory.number());
        } else if (inode.type().isDevice()) {
            inode.setDevice(file.device());
        } else if (inode.type() == FileType.SYMLINK && inode.mapsBlocks()) {
            byte[] block = filsys.blocks().clear(structures.fileBlocks.addMetadataBlock(inode, 0));
            System.arraycopy(target, 0, block, 0, target.length);
            filsys.store(inode);
        } else if (inode.type() == FileType.SYMLINK) {
            inode.blockArea().put(target);
        }
    }

    private static byte[] targetOf(NewFile file) {
        return file.linkTarget().map(FilePath::bytes).orElse(new byte[0]);
    }
}
