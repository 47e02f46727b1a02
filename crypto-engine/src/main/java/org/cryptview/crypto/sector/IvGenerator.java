package org.cryptview.crypto.sector;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Fills in the IVs of a batch. For one thread. */
final class IvGenerator {
    private final IvRule.Encoding encoding;
    private final @Nullable BlockCipher cipher;

    IvGenerator(SectorScheme scheme, Keyring keys) {
        IvRule rule = scheme.spec().ivRule();
        encoding = rule.encoding(scheme);
        cipher = rule.cipher(scheme.spec(), keys);
    }

    void fill(Batch batch) {
        int length = batch.sectors() * batch.ivLength;
        byte[] encoded = cipher == null ? batch.ivs : batch.scratch;
        Arrays.fill(encoded, 0, length, (byte) 0);
        for (int sector = 0; sector < batch.sectors(); sector++) {
            encoding.put(batch.number(sector), encoded, sector * batch.ivLength);
        }
        if (cipher != null) {
            cipher.encrypt(encoded, batch.ivs, length);
        }
    }
}
