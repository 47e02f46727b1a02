package org.cryptview.crypto.mode;

import org.cryptview.crypto.block.BlockCipher;
import org.cryptview.crypto.block.Keyring;

/** CBC within each sector: C[j] = E(P[j] XOR C[j-1]), where the IV stands for the block before the first. */
public final class Cbc implements Mode {
    private final BlockCipher cipher;
    private final Columns columns;

    public Cbc(Keyring keys, BlockCipher cipher) {
        this.cipher = cipher;
        this.columns = new Columns(keys);
    }

    @Override
    public void encrypt(Batch batch) {
        byte[] previous = batch.ivs;
        for (int offset = 0; offset < batch.sectorSize; offset += Columns.LINE) {
            for (byte[] column : columns.load(batch, offset)) {
                Bytes.xor(column, previous, batch.scratch, batch.columnLength());
                cipher.encrypt(batch.scratch, column, batch.columnLength());
                previous = column;
            }
            columns.store(batch, offset);
            System.arraycopy(previous, 0, batch.ivs, 0, batch.columnLength());
            previous = batch.ivs;
        }
    }

    @Override
    public void decrypt(Batch batch) {
        int block = batch.ivLength;
        byte[] previous = batch.masks;
        System.arraycopy(batch.data, 0, previous, block, batch.length() - block);
        for (int sector = 0; sector < batch.sectors(); sector++) {
            System.arraycopy(batch.ivs, sector * block, previous, sector * batch.sectorSize, block);
        }
        cipher.decrypt(batch.data, batch.scratch, batch.length());
        Bytes.xor(batch.scratch, previous, batch.data, batch.length());
    }

    @Override
    public int sectorsPerBatch(int sectorSize) {
        return Columns.USUAL_HEIGHT;
    }
}
