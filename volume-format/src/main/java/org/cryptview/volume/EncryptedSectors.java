package org.cryptview.volume;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/** Turns byte ranges of an encrypted region into whole sectors. The caller holds the lock on those sectors. */
final class EncryptedSectors implements AutoCloseable {

    private final Storage storage;
    private final SectorScheme scheme;
    private final SectorCipher cipher;
    private final int sectorSize;
    private final int largestRun;

    /** A sector of zeros, if such sectors are to be taken as holes. */
    private final @Nullable ByteBuffer hole;

    private final Deque<ByteBuffer> idleBuffers = new ConcurrentLinkedDeque<>();

    EncryptedSectors(Storage storage, SectorScheme scheme, Secret key, boolean sparse, Accelerator accelerator) {
        this.storage = storage;
        this.scheme = scheme;
        this.cipher = SectorCipher.create(scheme, key, accelerator);
        this.sectorSize = scheme.sectorSize();
        this.largestRun = cipher.bestLength() / sectorSize * sectorSize;
        this.hole = sparse ? ByteBuffer.allocate(sectorSize) : null;
    }

    void read(Region.Encrypted region, long offset, ByteBuffer target) throws IOException {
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

    void write(Region.Encrypted region, long offset, ByteBuffer source) throws IOException {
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
                : Math.min(largestRun, left / sectorSize * sectorSize);
        return buffer.slice(buffer.position() + done, length);
    }

    private void readWhole(Region.Encrypted region, long offset, ByteBuffer sectors) throws IOException {
        storage.read(region.storageOffset() + offset, sectors);
        sectors.rewind();
        if (hole == null) {
            cipher.decrypt(number(region, offset), sectors, sectors);
            return;
        }
        for (int from = 0, to = 0; from < sectors.limit(); from = to + sectorSize) {
            to = from;
            while (to < sectors.limit() && !sectors.slice(to, sectorSize).equals(hole)) {
                to += sectorSize;
            }
            ByteBuffer run = sectors.slice(from, to - from);
            cipher.decrypt(number(region, offset + from), run, run);
        }
    }

    private void writeWhole(Region.Encrypted region, long offset, ByteBuffer sectors) throws IOException {
        ByteBuffer idle = idleBuffers.poll();
        ByteBuffer ciphertext = idle != null ? idle : ByteBuffer.allocateDirect(largestRun);
        try {
            cipher.encrypt(number(region, offset), sectors, ciphertext.clear().limit(sectors.remaining()));
            storage.write(region.storageOffset() + offset, ciphertext);
        } finally {
            idleBuffers.push(ciphertext);
        }
    }

    private long number(Region.Encrypted region, long offset) {
        return region.firstSector() + offset / sectorSize * scheme.step();
    }

    @Override
    public void close() {
        cipher.close();
    }
}
