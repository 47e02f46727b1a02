package org.cryptview.crypto.mode;

import org.cryptview.crypto.block.BlockCipher;
import org.cryptview.crypto.block.Keyring;

/**
 * LRW as Linux has it: a block is masked, before and after the cipher, with K2 times its index. The IV is the index
 * of the sector's first block, big-endian. The key is K1, K2.
 */
public final class Lrw implements Mode {
    private final BlockCipher cipher;
    private final LrwTweaks tweaks;

    public Lrw(Keyring keys) {
        cipher = keys.part(0, keys.key().length() - LrwTweaks.KEY_LENGTH);
        tweaks = new LrwTweaks(keys, LrwTweaks.BitOrder.HIGHEST_FIRST);
    }

    @Override
    public void encrypt(Batch batch) {
        fillMasks(batch);
        batch.encryptMasked(cipher);
    }

    @Override
    public void decrypt(Batch batch) {
        fillMasks(batch);
        batch.decryptMasked(cipher);
    }

    private void fillMasks(Batch batch) {
        for (int sector = 0; sector < batch.sectors(); sector++) {
            int iv = sector * Bytes.BLOCK;
            tweaks.moveTo(Bytes.big(batch.ivs, iv), Bytes.big(batch.ivs, iv + Long.BYTES));
            tweaks.fill(batch.masks, sector * batch.sectorSize, batch.sectorSize);
        }
    }
}
