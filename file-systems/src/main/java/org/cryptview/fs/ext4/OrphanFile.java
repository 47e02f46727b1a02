package org.cryptview.fs.ext4;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.ext4.mapping.Extent;
import org.cryptview.fs.tree.CorruptionException;

/**
 * Where Linux notes orphans if the file system has the feature orphan_file: blocks of inode numbers, as in its
 * Documentation/filesystems/ext4/orphan.rst. We only take entries out. Each method is a step under the library's lock.
 */
final class OrphanFile {
    /** That of mke2fs has 512 blocks at most. */
    private static final int MOST_BLOCKS = 8192;

    private static final int MAGIC = 0x0b10_ca04;

    /** The magic number and the checksum, with which a block ends. */
    private static final int TAIL = 8;

    private final ExtStructures structures;
    private final Ext2Filsys filsys;
    private final int tailOffset;

    /** An orphan, and where in which block of the volume it is noted. */
    record Entry(int inode, long block, int offset) {}

    OrphanFile(ExtStructures structures) {
        this.structures = structures;
        this.filsys = structures.filsys;
        this.tailOffset = structures.superblock.blockSize() - TAIL;
    }

    List<Entry> entries() throws IOException {
        List<Entry> entries = new ArrayList<>();
        if (structures.superblock.has(Feature.ORPHAN_FILE) && structures.superblock.has(Feature.ORPHAN_PRESENT)) {
            ExtInode file = filsys.inode(structures.superblock.orphanFileInode());
            long length = file.size() / structures.superblock.blockSize();
            require(length <= MOST_BLOCKS, "has more than " + MOST_BLOCKS + " blocks");
            for (long block = 0; block < length; block++) {
                Extent extent = structures.fileBlocks.at(file, block, block + 1);
                require(extent.written(), "has a hole");
                addEntries(file, extent.physical(), entries);
            }
        }
        return entries;
    }

    void remove(Entry entry) throws IOException {
        ExtInode file = filsys.inode(structures.superblock.orphanFileInode());
        byte[] content = filsys.blocks().modify(entry.block());
        ByteBuffer words = ByteBuffer.wrap(content).order(LITTLE_ENDIAN).putInt(entry.offset(), 0);
        if (structures.superblock.has(Feature.METADATA_CSUM)) {
            words.putInt(tailOffset + Integer.BYTES, checksum(file, entry.block(), content));
        }
    }

    private void addEntries(ExtInode file, long block, List<Entry> entries) throws IOException {
        byte[] content = filsys.blocks().read(block);
        ByteBuffer words = ByteBuffer.wrap(content).order(LITTLE_ENDIAN);
        require(words.getInt(tailOffset) == MAGIC, "has a block without its magic number");
        require(
                !structures.superblock.has(Feature.METADATA_CSUM)
                        || words.getInt(tailOffset + Integer.BYTES) == checksum(file, block, content),
                "does not match its checksum");
        for (int offset = 0; offset < tailOffset; offset += Integer.BYTES) {
            if (words.getInt(offset) != 0) {
                entries.add(new Entry(words.getInt(offset), block, offset));
            }
        }
    }

    private int checksum(ExtInode file, long block, byte[] content) {
        return filsys.checksumOf(ByteBuffer.allocate(2 * Integer.BYTES + Long.BYTES + tailOffset)
                .order(LITTLE_ENDIAN)
                .putInt(file.number())
                .putInt(file.generation())
                .putLong(block)
                .put(content, 0, tailOffset)
                .array());
    }

    private static void require(boolean sound, String finding) throws CorruptionException {
        if (!sound) {
            throw new CorruptionException("its orphan file " + finding);
        }
    }
}
