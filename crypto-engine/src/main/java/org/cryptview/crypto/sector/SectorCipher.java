package org.cryptview.crypto.sector;

import java.nio.ByteBuffer;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.UnsupportedAlgorithmException;

/**
 * Encrypts and decrypts runs of whole sectors. It keeps data secret, but does not detect changes to it.
 *
 * <p>Any number of threads may use one cipher at once. Both methods take the remaining bytes of {@code source} and
 * put as many at the position of {@code target}; they move neither position. The two may be the same buffer.
 */
public interface SectorCipher extends AutoCloseable {
    /**
     * Keys a cipher, with its own copy of the key.
     *
     * @throws UnsupportedAlgorithmException if the key's length does not suit the cipher
     */
    static SectorCipher create(SectorScheme scheme, Secret key) {
        return create(scheme, key, Accelerator.NONE);
    }

    /** The same with faster code for what that offers. */
    static SectorCipher create(SectorScheme scheme, Secret key, Accelerator accelerator) {
        scheme.spec().require(scheme.spec().authentication().isEmpty(), "its sectors need room for their tags");
        return scheme.spec().isCascade()
                ? new CascadeCipher(scheme, key, accelerator)
                : new BatchingCipher(scheme, key, accelerator);
    }

    /** Encrypts sectors, of which the first has the number {@code firstSector}. */
    void encrypt(long firstSector, ByteBuffer source, ByteBuffer target);

    /** Decrypts sectors, of which the first has the number {@code firstSector}. */
    void decrypt(long firstSector, ByteBuffer source, ByteBuffer target);

    /** The bytes that one call should have for full speed. More gain nothing, and may fall out of the processor's cache. */
    default int bestLength() {
        return 128 * 1024;
    }

    /** Wipes the keys. Later calls fail. */
    @Override
    void close();
}
