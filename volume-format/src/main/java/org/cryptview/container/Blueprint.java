package org.cryptview.container;

import java.io.IOException;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.storage.Storage;

/** A LUKS container that is planned and checked, but not yet written. */
public interface Blueprint {
    /** How the data will be encrypted. Its first sector has the number 0. */
    SectorScheme scheme();

    /** Bytes in the volume key. */
    int keyLength();

    /** Bytes that the header and its key material take. */
    long headerLength();

    /** Where the data will begin, in bytes. */
    long dataOffset();

    /**
     * Does the slow part, deriving the first key slot, and returns the header area ready to be stored. Nothing is
     * written, so a failure here costs no data.
     */
    Storage build(Secret volumeKey, Secret passphrase, KdfRequest kdf) throws IOException;
}
