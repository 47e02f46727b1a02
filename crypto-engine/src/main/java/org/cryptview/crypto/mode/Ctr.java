package org.cryptview.crypto.mode;

import org.cryptview.crypto.block.BlockCipher;

/** CTR: the data is XORed with E(IV), E(IV + 1) and so on, the whole block counting big-endian. */
public final class Ctr implements Mode {
    private final BlockCipher cipher;

    public Ctr(BlockCipher cipher) {
        this.cipher = cipher;
    }

    @Override
    public void encrypt(Batch batch) {
        int block = batch.ivLength;
        for (int sector = 0; sector < batch.sectors(); sector++) {
            int start = sector * batch.sectorSize;
            for (int at = start; at < start + batch.sectorSize; at += block) {
                System.arraycopy(batch.ivs, sector * block, batch.scratch, at, block);
                increment(batch.ivs, sector * block, block);
            }
        }
        cipher.encrypt(batch.scratch, batch.masks, batch.length());
        Bytes.xor(batch.data, batch.masks, batch.data, batch.length());
    }

    @Override
    public void decrypt(Batch batch) {
        encrypt(batch);
    }

    private static void increment(byte[] counters, int from, int length) {
        for (int at = from + length - Long.BYTES; at >= from; at -= Long.BYTES) {
            long word = Bytes.big(counters, at) + 1;
            Bytes.putBig(counters, at, word);
            if (word != 0) {
                return;
            }
        }
    }
}
