package org.cryptview.crypto.mode;

import org.cryptview.crypto.block.BlockCipher;
import org.cryptview.crypto.block.Keyring;

/** XTS (IEEE 1619): block j is masked, before and after the cipher, with E(K2, IV) times x^j. The key is K1, K2. */
public final class Xts implements Mode {
    private final BlockCipher dataCipher;
    private final BlockCipher tweakCipher;

    public Xts(Keyring keys) {
        dataCipher = keys.firstHalf();
        tweakCipher = keys.secondHalf();
    }

    @Override
    public void encrypt(Batch batch) {
        fillMasks(batch);
        batch.encryptMasked(dataCipher);
    }

    @Override
    public void decrypt(Batch batch) {
        fillMasks(batch);
        batch.decryptMasked(dataCipher);
    }

    private void fillMasks(Batch batch) {
        byte[] tweaks = batch.scratch;
        tweakCipher.encrypt(batch.ivs, tweaks, batch.columnLength());
        for (int sector = 0; sector < batch.sectors(); sector++) {
            long low = Bytes.little(tweaks, sector * Bytes.BLOCK);
            long high = Bytes.little(tweaks, sector * Bytes.BLOCK + Long.BYTES);
            Galois.fillDoubling(high, low, batch.masks, sector * batch.sectorSize, batch.sectorSize);
        }
    }
}
