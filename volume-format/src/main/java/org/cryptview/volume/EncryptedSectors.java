package org.cryptview.volume;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.sparse.SparseCipher;
import org.cryptview.storage.Storage;

/** Sectors that lie in the storage as they do in the volume, and take no more room. */
final class EncryptedSectors extends WholeSectors {
    private final Storage storage;
    private final SectorScheme scheme;
    private final SectorCipher cipher;

    private final int largestRun;

    private final Deque<ByteBuffer> idleBuffers = new ConcurrentLinkedDeque<>();

    EncryptedSectors(Storage storage, SectorScheme scheme, Secret key, boolean sparse, Accelerator accelerator) {
        super(scheme.sectorSize());
        this.storage = storage;
        this.scheme = scheme;
        this.cipher = SparseCipher.create(scheme, key, sparse, accelerator);
        this.largestRun = Math.max(cipher.bestLength(), leastRunFor(storage)) / sectorSize * sectorSize;
    }

    @Override
    int largestRun() {
        return largestRun;
    }

    @Override
    void readWhole(Region.Encrypted region, long offset, ByteBuffer sectors) throws IOException {
        storage.read(region.storageOffset() + offset, sectors);
        sectors.rewind();
        cipher.decrypt(number(region, offset), sectors, sectors);
    }

    @Override
    void prefetch(Region.Encrypted region, long offset, int length) {
        if (offset % sectorSize == 0 && length % sectorSize == 0 && length <= largestRun) {
            storage.prefetch(region.storageOffset() + offset, length);
        }
    }

    @Override
    void writeWhole(Region.Encrypted region, long offset, ByteBuffer sectors) throws IOException {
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
