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

/** Sectors that lie in the storage as they do in the volume, and take no more room. */
final class EncryptedSectors extends WholeSectors {
    private final Storage storage;
    private final SectorScheme scheme;
    private final SectorCipher cipher;

    private final int largestRun;

    /** A sector of zeros, if such sectors are to be taken as holes. */
    private final @Nullable ByteBuffer hole;

    private final Deque<ByteBuffer> idleBuffers = new ConcurrentLinkedDeque<>();

    EncryptedSectors(Storage storage, SectorScheme scheme, Secret key, boolean sparse, Accelerator accelerator) {
        super(scheme.sectorSize());
        this.storage = storage;
        this.scheme = scheme;
        this.cipher = SectorCipher.create(scheme, key, accelerator);

        this.largestRun = cipher.bestLength() / sectorSize * sectorSize;
        this.hole = sparse ? ByteBuffer.allocate(sectorSize) : null;
    }

    @Override
    int largestRun() {
        return largestRun;
    }

    @Override
    void readWhole(Region.Encrypted region, long offset, ByteBuffer sectors) throws IOException {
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
