package org.cryptview.fs.ext4.directory;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.cryptview.fs.ext4.library.AttributeStore;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.ext4.mapping.Extent;
import org.cryptview.fs.ext4.mapping.FileBlocks;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;

/** A directory as a file: its blocks, by their numbers in it. */
final class DirectoryFile {
    private final Ext2Filsys filsys;
    private final FileBlocks blocks;
    private final AttributeStore attributes;
    private final ExtInode inode;

    /** The extent that was needed last. Most directories have only one. */
    private Extent recent = new Extent(0, 0, 0, false);

    DirectoryFile(Ext2Filsys filsys, FileBlocks blocks, AttributeStore attributes, ExtInode inode) {
        this.filsys = filsys;
        this.blocks = blocks;
        this.attributes = attributes;
        this.inode = inode;
    }

    ExtInode inode() {
        return inode;
    }

    ExtSuperblock superblock() {
        return filsys.superblock();
    }

    long length() {
        return inode.hasAny(ExtInode.INLINE_DATA)
                ? 1
                : inode.size() / superblock().blockSize();
    }

    /** The first block from this one on that is no hole, or else the length. */
    long nextPresent(long from) throws IOException {
        long block = from;
        while (block < length() && inode.mapsBlocks() && !extentAt(block).written()) {
            block = extentAt(block).end();
        }
        return block;
    }

    EntryBlock read(long block) throws IOException {
        byte[] content = inode.hasAny(ExtInode.INLINE_DATA)
                ? inlineEntries()
                : filsys.readDirectoryBlock(inode.number(), offsetOf(block));
        return new EntryBlock(superblock(), inode.number(), content);
    }

    void write(long block, byte[] content) throws IOException {
        filsys.writeDirectoryBlock(inode.number(), offsetOf(block), content);
    }

    /** Adds a block, stores the inode, and returns the block's number. A refusal comes before any change. */
    long append(byte[] content) throws IOException {
        long block = length();
        long size = (block + 1) * superblock().blockSize();
        if (size > Integer.MAX_VALUE && !superblock().has(Feature.LARGE_DIR)) {
            throw new RefusedException(Refusal.ENOSPC);
        }
        long physical = blocks.addMetadataBlock(inode, block);
        inode.setSize(size);
        filsys.store(inode);
        filsys.writeDirectoryBlock(inode.number(), physical, content);
        return block;
    }

    EntryBlock blockOf(List<ExtDirEntry> entries) {
        return EntryBlock.of(superblock(), inode.number(), entries);
    }

    List<ExtDirEntry> dots(int parent) {
        return List.of(
                new ExtDirEntry(".", inode.number(), FileType.DIRECTORY, 1),
                new ExtDirEntry("..", parent, FileType.DIRECTORY, 2));
    }

    long hashOf(String name, int version) throws IOException {
        return filsys.hashOf(name, version);
    }

    CorruptionException damage(String finding) {
        return new CorruptionException(inode.number(), finding);
    }

    /** An inline directory has its parent's number in place of the two first entries. */
    private byte[] inlineEntries() throws IOException {
        ByteBuffer data = ByteBuffer.wrap(attributes.inlineData(inode)).order(LITTLE_ENDIAN);
        byte[] dots = EntryBlock.withoutTail(
                        superblock(), inode.number(), dots(data.getInt()), 2 * EntryBlock.lengthFor(".."))
                .array();
        return ByteBuffer.allocate(dots.length + data.remaining())
                .put(dots)
                .put(data)
                .array();
    }

    private long offsetOf(long block) throws IOException {
        if (block >= length() || !extentAt(block).written()) {
            throw damage("the directory lacks its block " + block);
        }
        return recent.physical() + block - recent.first();
    }

    private Extent extentAt(long block) throws IOException {
        if (block < recent.first() || block >= recent.end()) {
            recent = blocks.at(inode, block, length());
        }
        return recent;
    }
}
