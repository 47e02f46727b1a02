package org.cryptview.crypto.sector;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * AES-CBC with the Elephant diffuser (Ferguson, "AES-CBC + Elephant diffuser", section 4): XOR the sector key, run
 * diffusers A and B, then CBC. The key is packed as in dm-crypt: the CBC key, then the key for the sector keys.
 */
final class Elephant implements Mode {
    private static final int SECTOR_KEY = 2 * Bytes.BLOCK;

    private final Cbc cbc;
    private final BlockCipher sectorKeyCipher;
    private final int[] words = new int[ChainingMode.LARGEST_SECTOR / Integer.BYTES];
    private @Nullable IntBuffer dataAsWords;

    Elephant(Keyring keys) {
        cbc = new Cbc(keys.firstHalf());
        sectorKeyCipher = keys.secondHalf();
        keys.onWipe(() -> Arrays.fill(words, 0));
    }

    @Override
    public void encrypt(Batch batch) {
        xorSectorKeys(batch);
        diffuse(batch, Diffusers::encrypt);
        cbc.encrypt(batch);
    }

    @Override
    public void decrypt(Batch batch) {
        cbc.decrypt(batch);
        diffuse(batch, Diffusers::decrypt);
        xorSectorKeys(batch);
    }

    @Override
    public int sectorsPerBatch(int sectorSize) {
        return cbc.sectorsPerBatch(sectorSize);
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

    private void diffuse(Batch batch, ObjIntConsumer<int[]> diffusers) {
        if (dataAsWords == null) {
            dataAsWords = ByteBuffer.wrap(batch.data).order(LITTLE_ENDIAN).asIntBuffer();
        }
        int count = batch.sectorSize / Integer.BYTES;
        for (int sector = 0; sector < batch.sectors(); sector++) {
            dataAsWords.get(sector * count, words, 0, count);
            diffusers.accept(words, count);
            dataAsWords.put(sector * count, words, 0, count);
        }
    }
}
