package org.cryptview.volume;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.storage.Storage;

/** Turns byte ranges of an encrypted region into whole sectors. The caller holds the lock on those sectors. */
abstract class WholeSectors implements AutoCloseable {
    final int sectorSize;

    WholeSectors(int sectorSize) {
        this.sectorSize = sectorSize;
    }

    /** Runs that stay in the processor's cache are the fastest, unless each is a round trip to a server. */
    static int leastRunFor(Storage storage) {
        return storage.isRemote() ? 1 << 20 : 128 << 10;
    }

    /** The most bytes that the two methods below are given. */
    abstract int largestRun();

    abstract void readWhole(Region.Encrypted region, long offset, ByteBuffer sectors) throws IOException;

    abstract void writeWhole(Region.Encrypted region, long offset, ByteBuffer sectors) throws IOException;

    /** Does now what the first access would. */
    void prepare(Region.Encrypted region) throws IOException {}

    /** Announces a read to the storage, if it will be one read there too. */
    void prefetch(Region.Encrypted region, long offset, int length) {}

    /** Without a journal there is nothing for writes to share. */
    Closeable beginBatch() {
        return () -> {};
    }

    @Override
    public abstract void close();

    final void read(Region.Encrypted region, long offset, ByteBuffer target) throws IOException {
        for (int done = 0; done < target.remaining(); ) {
            long at = offset + done;
            ByteBuffer piece = nextPiece(at, target, done);
            done += piece.remaining();
            if (piece.remaining() >= sectorSize) {
                readWhole(region, at, piece);
            } else {
                int inside = (int) (at % sectorSize);
                ByteBuffer sector = ByteBuffer.allocate(sectorSize);
                readWhole(region, at - inside, sector);
                piece.put(0, sector, inside, piece.remaining());
            }
        }
    }

    final void write(Region.Encrypted region, long offset, ByteBuffer source) throws IOException {
        for (int done = 0; done < source.remaining(); ) {
            long at = offset + done;
            ByteBuffer piece = nextPiece(at, source, done);
            done += piece.remaining();
            if (piece.remaining() >= sectorSize) {
                writeWhole(region, at, piece);
            } else {
                int inside = (int) (at % sectorSize);
                ByteBuffer sector = ByteBuffer.allocate(sectorSize);
                readWhole(region, at - inside, sector);
                writeWhole(region, at - inside, sector.put(inside, piece, 0, piece.remaining()));
            }
        }
    }

    /** Either a run of whole sectors, or a part of one sector. */
    private ByteBuffer nextPiece(long offset, ByteBuffer buffer, int done) {
        int left = buffer.remaining() - done;
        int inside = (int) (offset % sectorSize);
        int length = inside != 0 || left < sectorSize
                ? Math.min(left, sectorSize - inside)
                : Math.min(largestRun(), left / sectorSize * sectorSize);
        return buffer.slice(buffer.position() + done, length);
    }
}
