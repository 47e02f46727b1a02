package org.cryptview.crypto.mode;

import org.cryptview.crypto.Secret;
import org.cryptview.crypto.block.BlockCipher;
import org.cryptview.crypto.block.Keyring;

/**
 * Adiantum (Crowley and Biggers, 2018), as in Linux. A sector is its bulk L and its last block R. A hash of L and the IV
 * is added to R, which is then encrypted and serves as the nonce of a stream cipher over L; the new L's hash is taken
 * away again.
 */
public final class Adiantum implements Mode {
    public static final int IV_LENGTH = 32;
    public static final int KEY_LENGTH = 32;

    private final XChaCha stream;
    private final BlockCipher cipher;
    private final AdiantumHash hash;
    private final byte[] nonce = new byte[XChaCha.NONCE_LENGTH];
    private final byte[] block = new byte[Bytes.BLOCK];

    /** The other keys are the start of the key stream for the nonce 1. */
    public Adiantum(Keyring keys, int rounds) {
        stream = new XChaCha(keys, rounds);
        try (Secret derived = Secret.adopt(new byte[KEY_LENGTH + AdiantumHash.KEY_LENGTH])) {
            nonce[0] = 1;
            stream.xor(nonce, derived.bytes(), 0, derived.length());
            try (Secret blockKey = derived.slice(0, KEY_LENGTH);
                    Secret hashKey = derived.slice(KEY_LENGTH, derived.length())) {
                cipher = keys.derived(blockKey);
                hash = new AdiantumHash(keys, hashKey);
            }
        }
        nonce[Bytes.BLOCK] = 1;
    }

    @Override
    public void encrypt(Batch batch) {
        int bulk = batch.sectorSize - Bytes.BLOCK;
        for (int sector = 0, at = 0; sector < batch.sectors(); sector++, at += batch.sectorSize) {
            hash.addToLastBlock(batch, sector, 1);
            System.arraycopy(batch.data, at + bulk, block, 0, Bytes.BLOCK);
            cipher.encrypt(block, nonce, Bytes.BLOCK);
            System.arraycopy(nonce, 0, batch.data, at + bulk, Bytes.BLOCK);
            stream.xor(nonce, batch.data, at, bulk);
            hash.addToLastBlock(batch, sector, -1);
        }
    }

    @Override
    public void decrypt(Batch batch) {
        int bulk = batch.sectorSize - Bytes.BLOCK;
        for (int sector = 0, at = 0; sector < batch.sectors(); sector++, at += batch.sectorSize) {
            hash.addToLastBlock(batch, sector, 1);
            System.arraycopy(batch.data, at + bulk, nonce, 0, Bytes.BLOCK);
            stream.xor(nonce, batch.data, at, bulk);
            cipher.decrypt(nonce, block, Bytes.BLOCK);
            System.arraycopy(block, 0, batch.data, at + bulk, Bytes.BLOCK);
            hash.addToLastBlock(batch, sector, -1);
        }
    }
}
