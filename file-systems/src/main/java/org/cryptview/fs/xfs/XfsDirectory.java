package org.cryptview.fs.xfs;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FileType;

/**
 * A directory in any of its forms: within its inode; in one block, with its index at the end; or in blocks with holes among them,
 * and with a {@link HashIndex} far beyond those. A name's position is its offset in the fork, plus one.
 */
final class XfsDirectory {
    private static final long INDEX_OFFSET = 1L << 35;
    private static final int ALIGNMENT = 8;
    private static final int FREE_TAG = 0xffff;

    /** The count of the index's entries, and that of its stale ones. */
    private static final int TAIL = 8;

    /** After so many in a row, a listing gives up. */
    private static final int MOST_DAMAGED_BLOCKS = 1000;

    private final XfsInode inode;
    private final InodeFork fork;
    private final int blockSize;
    private final int blocksInEach;
    private final int typeLength;

    XfsDirectory(XfsInode inode) throws CorruptionException {
        this.inode = inode;
        this.fork = inode.dataFork();
        this.blockSize = inode.volume.superblock.directoryBlockSize();
        this.blocksInEach = blockSize / inode.volume.blockSize;
        this.typeLength = inode.volume.superblock.hasFileTypes() ? 1 : 0;
        long largest = Math.min(INDEX_OFFSET, inode.volume.device.size());
        inode.fields.require(
                fork.isLocal() || (inode.size() > 0 && inode.size() <= largest && inode.size() % blockSize == 0),
                "is a directory of an impossible size");
    }

    /** The number of the inode that has a name, which may be "..". */
    OptionalLong find(FileName name) throws IOException {
        List<DirectoryEntry> candidates = fork.isLocal() ? inInode() : withHashOf(name);
        return candidates.stream()
                .filter(entry -> entry.name().equals(name))
                .mapToLong(DirectoryEntry::number)
                .findFirst();
    }

    /** From the first block that has any after a position. {@code skipped} is told of each that is damaged. */
    List<DirectoryEntry> list(long after, Consumer<IOException> skipped) throws IOException {
        List<DirectoryEntry> entries = new ArrayList<>(fork.isLocal() ? inInode() : List.of());
        entries.removeIf(entry -> entry.position() <= after);
        int damaged = 0;
        for (long at = after - after % blockSize;
                !fork.isLocal() && entries.isEmpty() && at < inode.size() && damaged < MOST_DAMAGED_BLOCKS;
                at += blockSize) {
            try {
                InodeFork.BlockExtent extent = fork.extentAt(at / inode.volume.blockSize);
                if (extent.address().isEmpty() && at > 0) {
                    // Only those in the middle can be missing.
                    inode.fields.require(
                            extent.end() < inode.size() / inode.volume.blockSize,
                            "is a directory that lacks its last block");
                    at = Math.max(at, extent.end() / blocksInEach * blockSize - blockSize);
                } else {
                    addEntries(at, after, entries);
                }
            } catch (IOException damage) {
                skipped.accept(damage);
                damaged++;
            }
        }
        return entries;
    }

    /** A struct xfs_dir2_sf_hdr, with the parent, and then entries of a length, an offset, the name, perhaps a type, and the inode. */
    private List<DirectoryEntry> inInode() throws CorruptionException {
        DiskFields all = fork.area().slice(0, (int) Math.min(Integer.MAX_VALUE, inode.size()));
        int width = all.u8(1) == 0 ? Integer.BYTES : Long.BYTES;
        List<DirectoryEntry> entries = new ArrayList<>();
        entries.add(new DirectoryEntry(FileName.DOT, inode.number, FileType.DIRECTORY, 1));
        entries.add(new DirectoryEntry(FileName.DOT_DOT, numberAt(all, 2, width), FileType.DIRECTORY, 2));
        int at = 2 + width;
        for (int i = 0; i < all.u8(0); i++) {
            int nameEnd = at + 3 + all.u8(at);
            entries.add(entryOf(all, at + 3, all.u8(at), numberAt(all, nameEnd + typeLength, width), at + 1));
            at = nameEnd + typeLength + width;
        }
        all.require(at == all.length(), "is a directory whose entries do not fill its size");
        return entries;
    }

    private List<DirectoryEntry> withHashOf(FileName name) throws IOException {
        long hash = HashIndex.hashOf(name.latin1());
        List<DirectoryEntry> found = new ArrayList<>(1);
        HashIndex.EntryVisitor visitor = (leaf, entry) -> {
            long offset = entry.u32(Integer.BYTES) * ALIGNMENT;
            if (offset != 0) {
                entry.require(offset < inode.size(), "leads outside the directory");
                found.clear();
                found.add(entryAt(dataBlock(offset - offset % blockSize), offset));
            }
            return found.isEmpty() || !found.get(0).name().equals(name);
        };
        if (isOneBlock()) {
            DiskFields block = dataBlock(0);
            HashIndex.scanEntries(block, indexAtTheEnd(block), hash, hash, visitor);
        } else {
            new HashIndex(fork, BlockKind.DIRECTORY_INDEX, INDEX_OFFSET / inode.volume.blockSize, blocksInEach)
                    .scan(hash, hash, visitor);
        }
        return found;
    }

    /** A free piece has a tag in the inode's place, and its length. */
    private void addEntries(long start, long after, List<DirectoryEntry> entries) throws IOException {
        DiskFields whole = dataBlock(start);
        DiskFields block = isOneBlock()
                ? whole.slice(0, blockSize - TAIL - indexAtTheEnd(whole).length())
                : whole;
        for (int at = BlockKind.DIRECTORY_DATA.headerLength(inode.volume.isVersion5), length;
                at < block.length();
                at += length) {
            boolean isFree = block.u16(at) == FREE_TAG;
            length = isFree ? block.u16(at + Short.BYTES) : lengthOfEntry(block, at);
            block.require(
                    length > 0 && length % ALIGNMENT == 0 && block.u16(at + length - Short.BYTES) == at,
                    "has an entry of the wrong length");
            if (!isFree && start + at >= after) {
                entries.add(entryAt(block, start + at));
            }
        }
    }

    /** It is the inode, the name's length, the name, perhaps a type, and at its aligned end its own offset in the block. */
    private DirectoryEntry entryAt(DiskFields block, long offset) throws CorruptionException {
        int at = (int) (offset % blockSize);
        block.require(
                block.u16(at + lengthOfEntry(block, at) - Short.BYTES) == at, "has no entry where its index says");
        return entryOf(block, at + Long.BYTES + 1, block.u8(at + Long.BYTES), block.i64(at), offset + 1);
    }

    private int lengthOfEntry(DiskFields block, int at) throws CorruptionException {
        return (Long.BYTES + 1 + block.u8(at + Long.BYTES) + typeLength + Short.BYTES + ALIGNMENT - 1)
                / ALIGNMENT
                * ALIGNMENT;
    }

    private DirectoryEntry entryOf(DiskFields fields, int nameAt, int length, long number, long position)
            throws CorruptionException {
        fields.require(length > 0, "has an empty name");
        FileType type = typeLength == 0 ? FileType.UNKNOWN : FileType.ofEntryCode(fields.u8(nameAt + length));
        return new DirectoryEntry(new FileName(fields.latin1(nameAt, length)), number, type, position);
    }

    private boolean isOneBlock() throws IOException {
        return inode.size() == blockSize
                && fork.extentAt(INDEX_OFFSET / inode.volume.blockSize)
                        .address()
                        .isEmpty();
    }

    private DiskFields dataBlock(long offset) throws IOException {
        return fork.block(
                offset / inode.volume.blockSize,
                blocksInEach,
                isOneBlock() ? BlockKind.WHOLE_DIRECTORY : BlockKind.DIRECTORY_DATA);
    }

    private DiskFields indexAtTheEnd(DiskFields block) throws CorruptionException {
        long length = block.u32(blockSize - TAIL) * HashIndex.ENTRY;
        block.require(
                length < blockSize - TAIL - BlockKind.WHOLE_DIRECTORY.headerLength(inode.volume.isVersion5),
                "has an index that is larger than it");
        return block.slice(blockSize - TAIL - (int) length, (int) length);
    }

    private static long numberAt(DiskFields fields, int at, int width) throws CorruptionException {
        return width == Long.BYTES ? fields.i64(at) : fields.u32(at);
    }
}
