package org.cryptview.crypto.sector;

import java.util.Arrays;
import org.cryptview.crypto.block.BlockCipher;
import org.cryptview.crypto.block.Keyring;
import org.cryptview.crypto.mode.Batch;
import org.jspecify.annotations.Nullable;

/** Fills in the IVs of a batch. For one thread. */
final class IvGenerator {
    private final IvRule.Encoding encoding;
    private final @Nullable BlockCipher cipher;

    private final @Nullable Diversifier diversifier;

    IvGenerator(SectorScheme scheme, Keyring keys) {
        diversifier = scheme.generation().isPresent()
                ? new Diversifier(scheme.generation().getAsInt())
                : null;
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
            if (diversifier != null) {
                diversifier.put(batch.number(sector), encoded, (sector + 1) * batch.ivLength - Short.BYTES);
            }
        }
        if (cipher != null) {
            cipher.encrypt(encoded, batch.ivs, length);
        }
    }
}
