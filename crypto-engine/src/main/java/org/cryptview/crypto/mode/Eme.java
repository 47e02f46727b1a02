package org.cryptview.crypto.mode;

import java.util.Arrays;
import java.util.List;
import org.cryptview.crypto.block.BlockCipher;
import org.cryptview.crypto.block.Keyring;

/** EME (Halevi and Rogaway, 2004): encrypt each block, mix them all with the IV, and encrypt each again. */
public final class Eme implements Mode {
    /** Its proof holds for no more blocks than a block has bits. */
    public static final int LARGEST_SECTOR = 128 * Bytes.BLOCK;

    private final BlockCipher cipher;

    /** L = 2 E(0), 2L, 4L and so on. */
    private final byte[] offsets = new byte[LARGEST_SECTOR];

    private final byte[] mixIn = new byte[Bytes.BLOCK];
    private final byte[] mixOut = new byte[Bytes.BLOCK];

    public Eme(Keyring keys) {
        cipher = keys.whole();
        cipher.encrypt(mixIn, mixOut, Bytes.BLOCK);
        long low = Bytes.little(mixOut, 0);
        long high = Bytes.little(mixOut, Long.BYTES);
        Galois.fillDoubling(Galois.doubledHigh(high, low), Galois.doubledLow(high, low), offsets, 0, offsets.length);
        keys.onWipe(() -> List.of(offsets, mixIn, mixOut).forEach(bytes -> Arrays.fill(bytes, (byte) 0)));
    }

    @Override
    public void encrypt(Batch batch) {
        transform(batch, true);
    }

    @Override
    public void decrypt(Batch batch) {
        transform(batch, false);
    }

    private void transform(Batch batch, boolean encrypting) {
        xorOffsets(batch);
        cipher.apply(encrypting, batch.data, batch.scratch, batch.length());
        for (int sector = 0; sector < batch.sectors(); sector++) {
            mix(batch, sector, encrypting);
        }
        cipher.apply(encrypting, batch.scratch, batch.data, batch.length());
        xorOffsets(batch);
    }

    private void xorOffsets(Batch batch) {
        for (int at = 0; at < batch.length(); at += batch.sectorSize) {
            System.arraycopy(offsets, 0, batch.masks, at, batch.sectorSize);
        }
        Bytes.xor(batch.data, batch.masks, batch.data, batch.length());
    }

    /** MP is the sum of all blocks and the IV, and MC = E(MP). Block j gains 2^j (MP + MC); the first makes the sum MC. */
    private void mix(Batch batch, int sector, boolean encrypting) {
        int start = sector * batch.sectorSize;
        for (int word = 0; word < Bytes.BLOCK; word += Long.BYTES) {
            Bytes.putLittle(mixIn, word, sum(batch, sector, word));
        }
        cipher.apply(encrypting, mixIn, mixOut, Bytes.BLOCK);
        Bytes.xor(mixIn, mixOut, mixIn, Bytes.BLOCK);
        Galois.fillDoubling(
                Bytes.little(mixIn, Long.BYTES), Bytes.little(mixIn, 0), batch.masks, start, batch.sectorSize);
        for (int at = start; at < start + batch.sectorSize; at++) {
            batch.scratch[at] ^= batch.masks[at];
        }
        System.arraycopy(mixOut, 0, batch.scratch, start, Bytes.BLOCK);
        for (int word = 0; word < Bytes.BLOCK; word += Long.BYTES) {
            Bytes.putLittle(batch.scratch, start + word, sum(batch, sector, word));
        }
    }

    /** One half of the XOR of a sector's blocks and its IV. */
    private static long sum(Batch batch, int sector, int word) {
        long sum = Bytes.little(batch.ivs, sector * Bytes.BLOCK + word);
        for (int at = word; at < batch.sectorSize; at += Bytes.BLOCK) {
            sum ^= Bytes.little(batch.scratch, sector * batch.sectorSize + at);
        }
        return sum;
    }
}
