package org.cryptview.fs.xfs;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.function.Supplier;
import java.util.zip.CRC32C;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.reading.RecentValues;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/** Reads blocks and inodes by their addresses, which are not linear: each has its group's number in its upper bits. */
final class XfsVolume {
    private static final int CACHED_BYTES = 32 << 20;
    private static final int SECTOR = 512;

    final Storage device;
    final XfsSuperblock superblock;
    final int blockSize;
    final boolean isVersion5;
    private final RecentValues<Cached, DiskFields> blocks = new RecentValues<>(CACHED_BYTES, DiskFields::length);

    /** A block is known to be sound only as what it was checked for. One of inodes has no kind. */
    private record Cached(long offset, @Nullable BlockKind kind, long owner) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Cached that && that.offset == offset && that.kind == kind && that.owner == owner;
        }

        /** Spelt out, since every request takes several. */
        @Override
        public int hashCode() {
            return Long.hashCode(offset / SECTOR);
        }
    }

    XfsVolume(Storage device, XfsSuperblock superblock) {
        this.device = device;
        this.superblock = superblock;
        this.blockSize = (int) superblock.blockSize();
        this.isVersion5 = superblock.hasChecksums();
    }

    /** CRC-32C, in little-endian order, of all with zeros in its own place. */
    static boolean matchesChecksum(ByteBuffer bytes, int checksumAt) {
        CRC32C sum = new CRC32C();
        sum.update(bytes.slice(0, checksumAt));
        sum.update(new byte[Integer.BYTES]);
        sum.update(bytes.slice(checksumAt + Integer.BYTES, bytes.limit() - checksumAt - Integer.BYTES));
        return (int) sum.getValue() == bytes.duplicate().order(LITTLE_ENDIAN).getInt(checksumAt);
    }

    /** The bytes of so many blocks, which must lie within one group, and after its first block. */
    Run bytesOf(long address, long count) throws CorruptionException {
        long group = address >>> superblock.groupBits();
        long inGroup = address & ((1L << superblock.groupBits()) - 1);
        long first = group * superblock.groupBlocks() + inGroup;
        if (inGroup == 0
                || inGroup + count > superblock.groupBlocks()
                || group > (superblock.blocks() - 1) / superblock.groupBlocks()
                || first + count > superblock.blocks()) {
            throw new CorruptionException("the block " + Long.toUnsignedString(address) + " lies outside its group");
        }
        return new Run(first * blockSize, count * blockSize);
    }

    void read(long offset, ByteBuffer target) throws IOException {
        if (offset > device.size() - target.remaining()) {
            throw new CorruptionException("it goes on past the end of its volume");
        }
        device.read(offset, target);
    }

    XfsInode inode(long number) throws IOException {
        Run block = bytesOf(number >>> superblock.inodeBits(), 1);
        DiskFields all =
                blocks.get(new Cached(block.start(), null, 0), () -> load(List.of(block), () -> "a block of inodes"));
        int index = (int) (number & ((1L << superblock.inodeBits()) - 1));
        ByteBuffer bytes = all.slice(index * superblock.inodeSize(), superblock.inodeSize())
                .view();
        return new XfsInode(
                this,
                number,
                new DiskFields(bytes, ByteOrder.BIG_ENDIAN, () -> "inode " + Long.toUnsignedString(number)));
    }

    /** A block of a directory may lie in several pieces. {@code checker} sees it once, when it is read from the disk. */
    DiskFields block(List<Run> pieces, BlockKind kind, long owner, IOConsumer<DiskFields> checker) throws IOException {
        return blocks.get(new Cached(pieces.get(0).start(), kind, owner), () -> {
            DiskFields block = load(pieces, () -> kind.words + " of inode " + Long.toUnsignedString(owner));
            kind.variantOf(block, isVersion5);
            if (isVersion5) {
                block.require(matchesChecksum(block.view(), kind.checksumAt), "does not match its checksum");
                block.require(
                        block.i64(kind.addressAt) == pieces.get(0).start() / SECTOR
                                && block.i64(kind.ownerAt) == owner
                                && isOurs(block, kind.uuidAt),
                        "belongs elsewhere");
            }
            checker.accept(block);
            return block;
        });
    }

    boolean isOurs(DiskFields structure, int uuidAt) throws CorruptionException {
        return structure.slice(uuidAt, XfsSuperblock.UUID_LENGTH).view().equals(superblock.metadataUuid());
    }

    private DiskFields load(List<Run> pieces, Supplier<String> what) throws IOException {
        ByteBuffer bytes =
                ByteBuffer.allocate((int) pieces.stream().mapToLong(Run::length).sum());
        for (Run piece : pieces) {
            read(piece.start(), bytes.limit(bytes.position() + (int) piece.length()));
        }
        return new DiskFields(bytes.flip(), ByteOrder.BIG_ENDIAN, what);
    }
}
