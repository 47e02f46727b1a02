package org.cryptview.sparse;

import java.nio.ByteBuffer;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;

/** Takes a stored sector that is all zeros as a hole, and leaves it zeros. It decrypts only in place. */
public final class SparseCipher implements SectorCipher {
    private final SectorCipher cipher;
    private final SectorScheme scheme;
    private final ByteBuffer hole;

    private SparseCipher(SectorCipher cipher, SectorScheme scheme) {
        this.cipher = cipher;
        this.scheme = scheme;
        this.hole = ByteBuffer.allocate(scheme.sectorSize());
    }

    /** A cipher that knows of holes, or with {@code sparse} false an ordinary one. */
    public static SectorCipher create(SectorScheme scheme, Secret key, boolean sparse, Accelerator accelerator) {
        SectorCipher cipher = SectorCipher.create(scheme, key, accelerator);
        return sparse ? new SparseCipher(cipher, scheme) : cipher;
    }

    @Override
    public void encrypt(long firstSector, ByteBuffer source, ByteBuffer target) {
        cipher.encrypt(firstSector, source, target);
    }

    @Override
    public void decrypt(long firstSector, ByteBuffer source, ByteBuffer target) {
        ByteBuffer sectors = target.slice();
        int size = scheme.sectorSize();
        for (int from = 0, to = 0; from < sectors.limit(); from = to + size) {
            to = from;
            while (to < sectors.limit() && !sectors.slice(to, size).equals(hole)) {
                to += size;
            }
            ByteBuffer run = sectors.slice(from, to - from);
            cipher.decrypt(firstSector + (long) from / size * scheme.step(), run, run);
        }
    }

    @Override
    public int bestLength() {
        return cipher.bestLength();
    }

    @Override
    public void close() {
        cipher.close();
    }
}
