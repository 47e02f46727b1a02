package org.cryptview.crypto.mode;

import org.cryptview.crypto.block.BlockCipher;

/** ECB: each block on its own. */
public final class Ecb implements Mode {
    private final BlockCipher cipher;

    public Ecb(BlockCipher cipher) {
        this.cipher = cipher;
    }

    @Override
    public void encrypt(Batch batch) {
        cipher.encrypt(batch.data, batch.scratch, batch.length());
        System.arraycopy(batch.scratch, 0, batch.data, 0, batch.length());
    }

    @Override
    public void decrypt(Batch batch) {
        cipher.decrypt(batch.data, batch.scratch, batch.length());
        System.arraycopy(batch.scratch, 0, batch.data, 0, batch.length());
    }
}
