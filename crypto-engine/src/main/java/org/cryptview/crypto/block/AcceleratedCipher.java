package org.cryptview.crypto.block;

import org.cryptview.crypto.Accelerator;

/** A block cipher from outside the engine. */
record AcceleratedCipher(Accelerator.Blocks blocks) implements BlockCipher {
    @Override
    public void encrypt(byte[] from, byte[] to, int length) {
        blocks.apply(true, from, to, length);
    }

    @Override
    public void decrypt(byte[] from, byte[] to, int length) {
        blocks.apply(false, from, to, length);
    }

    @Override
    public void wipe() {
        blocks.wipe();
    }
}
