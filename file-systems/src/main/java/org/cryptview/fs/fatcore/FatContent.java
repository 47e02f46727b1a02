package org.cryptview.fs.fatcore;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.OptionalLong;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.storage.Run;

/**
 * Reads and writes the bytes of files, outside the lock. A file's size grows only over bytes that have been written, so no reader
 * and no commit sees what a cluster held before. The caller holds the file's own lock, shared for reading.
 */
final class FatContent {
    static final int MOST_ZEROS = 1 << 20;

    /** The largest sector of a container. Writing a part of one would have to read it first. */
    private static final int PADDING_UNIT = 4096;

    private static final ByteBuffer ZEROS = ByteBuffer.allocate(MOST_ZEROS).asReadOnlyBuffer();

    private final FatVolume volume;
    private final ClusterHeap heap;
    private final FatTransactions transactions;
    private final FatNodes nodes;

    /** What is to be read next: so many bytes from the volume, or as zeros. */
    private record Piece(OptionalLong offset, long length) {}

    FatContent(FatVolume volume, FatTransactions transactions) {
        this.volume = volume;
        this.heap = volume.heap();
        this.transactions = transactions;
        this.nodes = transactions.nodes;
    }

    /** As many as are wanted, up to {@link #MOST_ZEROS}. */
    static ByteBuffer zeros(long wanted) {
        return ZEROS.slice(0, (int) Math.min(wanted, MOST_ZEROS));
    }

    void read(FileId file, long position, ByteBuffer target) throws IOException {
        for (long at = position; target.hasRemaining(); ) {
            long start = at;
            Piece piece = transactions.locked(() -> locate(nodes.node(file), start, target.remaining()));
            if (piece.length() <= 0) {
                return;
            }
            ByteBuffer part = target.slice(target.position(), (int) piece.length());
            if (piece.offset().isPresent()) {
                transactions.data.read(piece.offset().getAsLong(), part);
            } else {
                part.put(zeros(piece.length()));
            }
            target.position(target.position() + part.limit());
            at += part.limit();
        }
    }

    /** As write(2), it takes what fits below the largest size before it refuses. */
    void write(FileId file, long position, ByteBuffer source) throws IOException {
        for (long at = position; source.hasRemaining(); ) {
            if (at >= volume.largestFile()) {
                throw new RefusedException(Refusal.EFBIG);
            }
            fillWithZeros(file, at);
            int written = writePiece(file, at, source.slice(source.position(), (int)
                    Math.min(source.remaining(), volume.largestFile() - at)));
            source.position(source.position() + written);
            at += written;
        }
    }

    void truncate(FileId file, long size) throws IOException {
        if (size > volume.largestFile()) {
            throw new RefusedException(Refusal.EFBIG);
        }
        boolean grows = transactions.update(() -> {
            FatNode node = nodes.node(file);
            Chain chain = nodes.chain(node);
            transactions.allocator().checkNotReserved(chain);
            markModified(node);
            if (size <= node.set.size) {
                transactions.allocator().shorten(chain, heap.clustersFor(size));
                node.set.size = size;
                node.set.validLength = Math.min(node.set.validLength, size);
            }
            return size > node.set.size;
        });
        if (grows) {
            fillWithZeros(file, size);
        }
    }

    /** Frees the clusters of a file that has no name. */
    void delete(FileId file) throws IOException {
        transactions.update(() -> {
            FatNode node = nodes.node(file);
            transactions.allocator().shorten(nodes.chain(node), 0);
            nodes.forget(node);
            return node;
        });
    }

    private Piece locate(FatNode node, long position, int wanted) throws IOException {
        EntrySet set = node.set;
        Chain chain = nodes.chain(node);
        if (position >= set.validLength) {
            return new Piece(OptionalLong.empty(), Math.min(Math.min(wanted, MOST_ZEROS), set.size - position));
        }
        Run run = chain.locate(heap, position, Math.min(wanted, set.validLength - position));
        return new Piece(OptionalLong.of(run.start()), run.length());
    }

    /**
     * Writes zeros up to a position, if they all fit. exFAT could leave them unwritten, but not every driver reads that rightly, and one would show what the
     * clusters held before.
     */
    private void fillWithZeros(FileId file, long end) throws IOException {
        long valid = transactions.locked(() -> nodes.node(file).set.validLength);
        if (valid < end) {
            transactions.update(() -> checkRoom(nodes.chain(nodes.node(file)), end));
        }
        for (long at = valid; at < end; ) {
            transactions.data.throttle();
            at += writePiece(file, at, zeros(end - at));
        }
    }

    private Chain checkRoom(Chain chain, long size) throws RefusedException {
        if (heap.clustersFor(size) - chain.count() > transactions.allocator().available()) {
            throw new RefusedException(Refusal.ENOSPC);
        }
        return chain;
    }

    /** Writes as much as lies in one run of clusters, at a position that is not beyond the valid bytes. Returns how much that was. */
    private int writePiece(FileId file, long position, ByteBuffer source) throws IOException {
        return transactions.inHandle(() -> {
            FatNode node = transactions.locked(() -> prepare(file, position, source.limit()));
            try {
                Run run = transactions.locked(() -> nodes.chain(node).locate(heap, position, source.limit()));
                ByteBuffer bytes = source.slice(0, (int) run.length());
                writePadded(run, bytes, position + run.length() >= node.set.validLength);
                transactions.runLocked(() -> complete(node, position + run.length()));
                return bytes.limit();
            } finally {
                transactions.runLocked(
                        () -> transactions.allocator().shorten(nodes.chain(node), heap.clustersFor(node.set.size)));
            }
        });
    }

    /** Marking the node keeps it in memory until the commit, which waits for this handle. */
    private FatNode prepare(FileId file, long position, int length) throws IOException {
        FatNode node = nodes.node(file);
        Chain chain = nodes.chain(node);
        transactions.allocator().checkNotReserved(chain);
        if (position == chain.count() * heap.clusterSize()) {
            // The disk still has the old size, over which the new link would show the new clusters before they are
            // written.
            if (chain.awaitsCut() && node.parent != null) {
                throw new FatTransactions.CommitFirst();
            }
            transactions.allocator().extend(chain, heap.clustersFor(length));
        }
        nodes.markChanged(node);
        return node;
    }

    /** After a file's last byte, zeros fill the container's sector, as far as the cluster goes. */
    private void writePadded(Run run, ByteBuffer bytes, boolean isLast) throws IOException {
        int inCluster = Math.floorMod(heap.offset() - run.end(), heap.clusterSize());
        int padding = isLast ? Math.min(inCluster, Math.floorMod(-run.end(), PADDING_UNIT)) : 0;
        int tail = padding == 0 ? 0 : (int) Math.min(run.length(), run.end() % PADDING_UNIT);
        int head = bytes.limit() - tail;
        if (head > 0) {
            transactions.data.write(run.start(), bytes.slice(0, head));
        }
        if (tail > 0) {
            transactions.data.write(
                    run.start() + head, ByteBuffer.allocate(tail + padding).put(0, bytes, head, tail));
        }
    }

    private void complete(FatNode node, long end) throws IOException {
        if (end > node.set.validLength) {
            node.set.validLength = end;
            node.set.size = Math.max(node.set.size, end);
            transactions.markNeededForDatasync();
        }
        markModified(node);
    }

    private void markModified(FatNode node) throws IOException {
        node.set.modified = volume.directories().modified(transactions.now());
        node.set.attributes |= EntrySet.ARCHIVE;
        nodes.markChanged(node);
    }
}
