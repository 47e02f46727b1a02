package org.cryptview.fs.ext4;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.ext4.mapping.Extent;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;

/**
 * Reads and writes the bytes of files. They pass neither through the library nor through the journal. New blocks become
 * a file's only once they hold its data, so that no reader, and no commit, sees what they held before.
 *
 * <p>The caller holds the file's own lock, shared for reading.
 */
final class FileContent {
    private final ExtStructures structures;
    private final TransactionManager transactions;
    private final int blockSize;

    /** A part of a file that is to be read or written in one piece. For a write, a hole has had blocks reserved. */
    private record Piece(ExtInode inode, Extent extent, boolean reserved) {}

    FileContent(ExtStructures structures, TransactionManager transactions) {
        this.structures = structures;
        this.transactions = transactions;
        this.blockSize = structures.superblock.blockSize();
    }

    void read(int number, long position, ByteBuffer target) throws IOException {
        for (long at = position; target.hasRemaining(); ) {
            Piece piece = locate(number, at, target.remaining());
            long wanted = Math.min(target.remaining(), piece.inode().size() - at);
            if (wanted <= 0) {
                return;
            }
            ByteBuffer part = target.slice(
                    target.position(), (int) Math.min(wanted, piece.extent().end() * blockSize - at));
            if (piece.extent().written()) {
                transactions.data.read(volumeOffsetOf(piece.extent(), at), part);
            } else {
                readWithoutBlocks(piece.inode(), at, part);
            }
            target.position(target.position() + part.limit());
            at += part.limit();
        }
    }

    /** Each extent is an operation of its own, so a write of any size fits in the journal. */
    void write(int number, long position, ByteBuffer source) throws IOException {
        for (long at = position; source.hasRemaining(); ) {
            long start = at;
            int written = transactions.inHandle(() -> writePiece(number, start, source.slice()));
            source.position(source.position() + written);
            at += written;
        }
    }

    /** The first byte from a position on that is data, or else a hole, or the file's size. Preallocated blocks count as a hole. */
    long seek(int number, long position, boolean data) throws IOException {
        for (long at = position; ; ) {
            Piece piece = locate(number, at, Long.MAX_VALUE / 2);
            if (at >= piece.inode().size()
                    || (piece.extent().written() || !piece.inode().mapsBlocks()) == data) {
                return Math.min(at, piece.inode().size());
            }
            at = piece.extent().end() * blockSize;
        }
    }

    /** Zeroes the bytes of a block from a position on, but not beyond an end. Called within an operation. */
    void zeroWithinBlock(int number, long position, long end) throws IOException {
        long length = Math.min(end - position, blockSize - position % blockSize);
        if (length > 0 && length < blockSize) {
            Extent extent = locate(number, position, length).extent();
            if (extent.written()) {
                transactions.data.write(volumeOffsetOf(extent, position), ByteBuffer.allocate((int) length));
            }
        }
    }

    /** Refuses a file that may not be written. We have neither the keys of fscrypt nor fs-verity. */
    static void checkWritable(ExtInode inode, boolean onlyAdding) throws RefusedException {

        if (inode.hasAny(ExtInode.ENCRYPTED | ExtInode.VERITY)) {
            throw new RefusedException(inode.hasAny(ExtInode.ENCRYPTED) ? Refusal.ENOKEY : Refusal.EOPNOTSUPP);
        }
        ExtStructures.refuseIfFlagged(
                inode, onlyAdding ? ExtInode.IMMUTABLE : ExtInode.IMMUTABLE | ExtInode.APPEND_ONLY);
    }

    private Piece locate(int number, long position, long length) throws IOException {
        return transactions.locked(() -> {
            ExtInode inode = structures.filsys.inode(number);
            if (inode.hasAny(ExtInode.ENCRYPTED)) {
                throw new RefusedException(Refusal.ENOKEY);
            }
            long first = position / blockSize;
            long end = (position + length - 1) / blockSize + 1;
            Extent extent = inode.mapsBlocks()
                    ? structures.fileBlocks.at(inode, first, end)
                    : new Extent(first, end - first, 0, false);
            return new Piece(inode, extent, false);
        });
    }

    /** A hole, or what the inode itself holds: inline data, or a short link's target. */
    private void readWithoutBlocks(ExtInode inode, long position, ByteBuffer target) throws IOException {
        if (!inode.mapsBlocks()) {
            byte[] inline = transactions.locked(() -> structures.attributes.inlineData(inode));
            int start = (int) Math.min(position, inline.length);
            target.put(inline, start, Math.min(target.remaining(), inline.length - start));
        }
        byte[] zeros = new byte[Math.min(target.remaining(), blockSize)];
        while (target.hasRemaining()) {
            target.put(zeros, 0, Math.min(target.remaining(), zeros.length));
        }
    }

    private int writePiece(int number, long position, ByteBuffer source) throws IOException {
        Piece piece = transactions.locked(() -> prepare(number, position, source.remaining()));
        Extent extent = piece.extent();
        int length = (int) Math.min(source.remaining(), extent.end() * blockSize - position);
        try {
            // A crash can have left the bytes of a write that was never committed after the file's end.
            zeroWithinBlock(number, piece.inode().size(), position);
            if (extent.written()) {
                transactions.data.write(volumeOffsetOf(extent, position), source.limit(length));
            } else {
                writeWholeBlocks(volumeOffsetOf(extent, position), source.limit(length));
            }
        } catch (IOException e) {
            transactions.runLocked(() -> giveBack(piece));
            throw e;
        }
        transactions.runLocked(() -> complete(piece, position + length));
        return length;
    }

    private Piece prepare(int number, long position, int length) throws IOException {
        ExtInode inode = structures.filsys.inode(number);
        checkWritable(inode, position >= inode.size());
        long end = Math.min(position + length, structures.fileBlocks.largestSize(inode));
        if (end <= position) {
            throw new RefusedException(Refusal.EFBIG);
        }
        Extent extent = structures.fileBlocks.at(inode, position / blockSize, (end - 1) / blockSize + 1);
        return new Piece(
                inode, extent.isHole() ? structures.fileBlocks.reserve(inode, extent) : extent, extent.isHole());
    }

    /** The inode is read again, since another operation may have changed its links or its mode. */
    private void complete(Piece piece, long end) throws IOException {
        ExtInode inode = structures.filsys.inode(piece.inode().number());
        if (piece.reserved()) {
            structures.fileBlocks.add(inode, piece.extent().asWritten());
        } else if (!piece.extent().written()) {
            structures.fileBlocks.markWritten(inode, piece.extent());
        }
        if (!piece.extent().written() || end > inode.size()) {
            transactions.markNeededForDatasync();
            inode.setSize(Math.max(end, inode.size()));
        }
        inode.markModified();
        structures.filsys.store(inode);
    }

    private void giveBack(Piece piece) throws IOException {
        if (piece.reserved()) {
            structures.blockAllocator.freeData(piece.extent().blocks());
        }
    }

    /** The rest of the first block and of the last becomes zeros. */
    private void writeWholeBlocks(long volumeOffset, ByteBuffer source) throws IOException {
        for (int done = 0; done < source.limit(); ) {
            int offset = (int) ((volumeOffset + done) % blockSize);
            int rest = source.limit() - done;
            int length = offset > 0 || rest < blockSize ? Math.min(rest, blockSize - offset) : rest - rest % blockSize;
            ByteBuffer part = source.slice(done, length);
            transactions.data.write(
                    volumeOffset + done - offset,
                    length < blockSize ? ByteBuffer.allocate(blockSize).put(offset, part, 0, length) : part);
            done += length;
        }
    }

    private long volumeOffsetOf(Extent extent, long position) {
        return (extent.physical() - extent.first()) * blockSize + position;
    }
}
