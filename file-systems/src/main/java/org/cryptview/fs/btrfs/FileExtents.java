package org.cryptview.fs.btrfs;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.reading.MappedContent;
import org.cryptview.fs.reading.RecentValues;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.UnreadableFileException;

/** The content of files, from their items of struct btrfs_file_extent_item. A range that has no item is a hole. */
final class FileExtents {
    private static final int RAM_BYTES = 8;
    private static final int COMPRESSION = 16;
    private static final int ENCRYPTION = 17;
    private static final int OTHER_ENCODING = 18;
    private static final int TYPE = 20;
    private static final int INLINE_DATA = 21;
    private static final int DISK_BYTENR = 21;
    private static final int DISK_NUM_BYTES = 29;
    private static final int OFFSET = 37;
    private static final int NUM_BYTES = 45;

    private static final int INLINE = 0;
    private static final int PREALLOCATED = 2;

    private final BtrfsVolume volume;
    private final Deque<Decompression> idle = new ConcurrentLinkedDeque<>();

    /** For readers that take an extent in several parts. */
    private final RecentValues<Packed, ByteBuffer> unpacked = new RecentValues<>(2 << 20, ByteBuffer::capacity);

    /** A compressed extent on the disk. */
    private record Packed(long address, int length, int kind, int unpackedLength, boolean hasChecksums) {}

    FileExtents(BtrfsVolume volume) {
        this.volume = volume;
    }

    MappedContent contentOf(BtrfsInode inode) throws IOException {
        return new MappedContent(inode.size(), position -> pieceAt(inode, position));
    }

    private MappedContent.Piece pieceAt(BtrfsInode inode, long position) throws IOException {
        ItemKey key = new ItemKey(inode.number(), ItemKey.EXTENT_DATA, position);
        BtrfsTree.Neighbours found = inode.tree().around(key);
        long next = found.next().filter(key::isLike).map(ItemKey::offset).orElse(Long.MAX_VALUE);
        inode.fields().require(next > position, "has an extent beyond any size");
        Optional<BtrfsTree.Item> item = found.floor().filter(one -> one.key().isLike(key));
        if (item.isPresent()) {
            DiskFields extent = new DiskFields(
                    item.get().data().view(), LITTLE_ENDIAN, () -> "an extent of inode " + inode.number());
            if (extent.u8(ENCRYPTION) != 0 || extent.u16(OTHER_ENCODING) != 0) {
                throw new UnreadableFileException(
                        "its data is encrypted by the file system, or has an unknown encoding");
            }
            long start = item.get().key().offset();
            MappedContent.Piece piece =
                    extent.u8(TYPE) == INLINE ? inline(extent, start) : onDisk(extent, start, inode.hasChecksums());
            extent.require(piece.end() <= next, "overlaps the next");
            if (position < piece.end()) {
                return piece;
            }
        }
        return MappedContent.Piece.hole(next);
    }

    /** A compressed one can unpack to more than it says, up to a sector. */
    private MappedContent.Piece inline(DiskFields extent, long start) throws CorruptionException {
        DiskFields stored = extent.from(INLINE_DATA);
        int kind = extent.u8(COMPRESSION);
        long length = extent.i64(RAM_BYTES);
        extent.require(
                start == 0 && length >= 0 && (kind == 0 ? length == stored.length() : length <= volume.sectorSize),
                "is inline, with an impossible length");
        return MappedContent.Piece.data(length, (position, target) -> {
            ByteBuffer content = kind == 0 ? stored.view() : ByteBuffer.allocate(volume.sectorSize);
            if (kind != 0) {
                unpack(kind, input -> input.put(stored.view()).flip(), content, (int) length);
            }
            target.put(0, content, (int) position, target.limit());
        });
    }

    /** Its offset counts in the unpacked bytes. */
    private MappedContent.Piece onDisk(DiskFields extent, long start, boolean hasChecksums) throws CorruptionException {
        long address = extent.i64(DISK_BYTENR);
        long stored = extent.i64(DISK_NUM_BYTES);
        long offset = extent.i64(OFFSET);
        long length = extent.i64(NUM_BYTES);
        int kind = extent.u8(COMPRESSION);
        extent.require(extent.u8(TYPE) <= PREALLOCATED, "has an unknown type");
        extent.require(length > 0 && start + length > 0, "has an impossible length");
        if (address == 0 || extent.u8(TYPE) == PREALLOCATED) {
            return MappedContent.Piece.hole(start + length);
        }
        long whole = kind == 0 ? stored : extent.i64(RAM_BYTES);
        extent.require(
                (address | stored | offset | whole | (address + stored)) >= 0 && length <= whole - offset,
                "lies outside its data");
        extent.require(
                (start | address | stored | offset | length | whole) % volume.sectorSize == 0, "is not whole sectors");
        if (kind == 0) {
            return MappedContent.Piece.data(
                    start + length,
                    (position, target) -> volume.readData(address + offset + position - start, target, hasChecksums));
        }
        extent.require(Math.max(stored, whole) <= Decompression.LARGEST, "is compressed, and too large for that");
        Packed packed = new Packed(address, (int) stored, kind, (int) whole, hasChecksums);
        return MappedContent.Piece.data(
                start + length, (position, target) -> read(packed, (int) (offset + position - start), target));
    }

    private void read(Packed extent, int offset, ByteBuffer target) throws IOException {
        if (target.limit() == extent.unpackedLength()) {
            unpack(extent, target);
        } else {
            target.put(
                    0,
                    unpacked.get(extent, () -> unpack(extent, ByteBuffer.allocate(extent.unpackedLength()))),
                    offset,
                    target.limit());
        }
    }

    private ByteBuffer unpack(Packed extent, ByteBuffer target) throws IOException {
        int least = extent.unpackedLength() - volume.sectorSize + 1;
        unpack(
                extent.kind(),
                input -> volume.readData(extent.address(), input.limit(extent.length()), extent.hasChecksums()),
                target,
                least);
        return target;
    }

    private void unpack(int kind, IOConsumer<ByteBuffer> reading, ByteBuffer target, int leastLength)
            throws IOException {
        Decompression decompression = Optional.ofNullable(idle.poll()).orElseGet(Decompression::new);
        try {
            reading.accept(decompression.input.clear());
            decompression.unpack(kind, volume.sectorSize, target, leastLength);
        } finally {
            idle.push(decompression);
        }
    }
}
