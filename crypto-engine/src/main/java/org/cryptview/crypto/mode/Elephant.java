package org.cryptview.crypto.mode;

import org.cryptview.crypto.block.BlockCipher;
import org.cryptview.crypto.block.Keyring;

/**
 * AES-CBC with the Elephant diffuser (Ferguson, "AES-CBC + Elephant diffuser", section 4): XOR the sector key, run
 * diffusers A and B, then CBC. The key is packed as in dm-crypt: the CBC key, then the key for the sector keys.
 */
public final class Elephant implements Mode {
    private static final int LARGEST_BATCH = 512 * 1024;
    private static final int SECTOR_KEY = 2 * Bytes.BLOCK;

    private final Cbc cbc;
    private final BlockCipher sectorKeyCipher;
    private final Diffusers diffusers;

    public Elephant(Keyring keys, int sectorSize) {
        cbc = new Cbc(keys, keys.firstHalf());
        sectorKeyCipher = keys.secondHalf();
        diffusers = new Diffusers(keys, sectorSize, sectorsPerBatch(sectorSize));
    }

    @Override
    public void encrypt(Batch batch) {
        xorSectorKeys(batch);
        diffusers.encrypt(batch);
        cbc.encrypt(batch);
    }

    @Override
    public void decrypt(Batch batch) {
        cbc.decrypt(batch);
        diffusers.decrypt(batch);
        xorSectorKeys(batch);
    }

    /** The diffusers gain from every further sector, until the batch no longer fits the processor's cache. */
    @Override
    public int sectorsPerBatch(int sectorSize) {
        return Math.min(Columns.GREATEST_HEIGHT, LARGEST_BATCH / sectorSize);
    }

    /** Section 4.3: the key is E(e(s)) followed by E(e'(s)), repeated over the sector. */
    private void xorSectorKeys(Batch batch) {
        byte[] encoded = batch.scratch;
        byte[] keys = batch.masks;
        for (int sector = 0; sector < batch.sectors(); sector++) {
            long byteOffset = batch.number(sector) * batch.sectorSize;
            int at = sector * SECTOR_KEY;
            Bytes.putLittle(encoded, at, byteOffset);
            Bytes.putLittle(encoded, at + 8, 0);
            Bytes.putLittle(encoded, at + 16, byteOffset);
            Bytes.putBig(encoded, at + 24, 128);
        }
        sectorKeyCipher.encrypt(encoded, keys, batch.sectors() * SECTOR_KEY);
        byte[] repeated = batch.scratch;
        for (int sector = 0; sector < batch.sectors(); sector++) {
            int start = sector * batch.sectorSize;
            System.arraycopy(keys, sector * SECTOR_KEY, repeated, start, SECTOR_KEY);
            for (int filled = SECTOR_KEY; filled < batch.sectorSize; filled *= 2) {
                System.arraycopy(repeated, start, repeated, start + filled, filled);
            }
        }
        Bytes.xor(batch.data, repeated, batch.data, batch.length());
    }
}
