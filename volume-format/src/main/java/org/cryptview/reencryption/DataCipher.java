package org.cryptview.reencryption;

import java.util.Optional;
import org.cryptview.crypto.sector.SectorScheme;

/**
 * How the data is stored before a re-encryption, or after it.
 *
 * @param scheme empty if it is stored as plaintext
 * @param keyLength in bytes, and then 0
 */
public record DataCipher(Optional<SectorScheme> scheme, int keyLength) {
    public static final DataCipher PLAINTEXT = new DataCipher(Optional.empty(), 0);

    public int sectorSize() {
        return scheme.map(SectorScheme::sectorSize).orElse(SectorScheme.CLASSIC_SECTOR);
    }
}
