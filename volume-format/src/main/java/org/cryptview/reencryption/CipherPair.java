package org.cryptview.reencryption;

import java.nio.ByteBuffer;
import java.util.Optional;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.sparse.SparseCipher;

/** The old and the new cipher with their keys. Both work in place, at positions in the volume, for any number of threads. */
public final class CipherPair implements AutoCloseable {
    private final Optional<SectorCipher> oldCipher;
    private final Optional<SectorCipher> newCipher;
    private final boolean sparse;

    /**
     * Keys both, with copies of their own.
     *
     * @param keys the old key, followed by the new one
     * @param sparse whether a stored sector of zeros is a hole
     */
    public CipherPair(ReencryptionState state, Secret keys, boolean sparse, Accelerator accelerator) {
        int split = state.oldCipher().keyLength();
        try (Secret oldKey = keys.slice(0, split);
                Secret newKey = keys.slice(split, keys.length())) {
            oldCipher =
                    state.oldCipher().scheme().map(scheme -> SparseCipher.create(scheme, oldKey, sparse, accelerator));
            newCipher =
                    state.newCipher().scheme().map(scheme -> SparseCipher.create(scheme, newKey, sparse, accelerator));
        }
        this.sparse = sparse;
    }

    boolean isSparse() {
        return sparse;
    }

    public void decryptOld(long position, ByteBuffer sectors) {
        oldCipher.ifPresent(cipher -> cipher.decrypt(number(position), sectors, sectors));
    }

    public void decryptNew(long position, ByteBuffer sectors) {
        newCipher.ifPresent(cipher -> cipher.decrypt(number(position), sectors, sectors));
    }

    void encryptOld(long position, ByteBuffer sectors) {
        oldCipher.ifPresent(cipher -> cipher.encrypt(number(position), sectors, sectors));
    }

    /** From the old ciphertext to the new. */
    void reencrypt(long position, ByteBuffer sectors) {
        decryptOld(position, sectors);
        newCipher.ifPresent(cipher -> cipher.encrypt(number(position), sectors, sectors));
    }

    private static long number(long position) {
        return position / SectorScheme.CLASSIC_SECTOR;
    }

    @Override
    public void close() {
        oldCipher.ifPresent(SectorCipher::close);
        newCipher.ifPresent(SectorCipher::close);
    }
}
