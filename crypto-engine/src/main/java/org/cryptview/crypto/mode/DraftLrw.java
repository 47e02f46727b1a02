package org.cryptview.crypto.mode;

import java.util.Arrays;
import java.util.List;
import org.cryptview.crypto.block.BlockCipher;
import org.cryptview.crypto.block.Keyring;

/**
 * LRW-AES as in IEEE P1619/D5, sections 4.2 and 4.3. It differs from Linux's LRW in the order of bits, and in taking
 * data units of any length, by ciphertext stealing. The IV is the index of the unit's first block, big-endian.
 */
public final class DraftLrw implements Mode {
    public static final int LARGEST_UNIT = 65_536;

    private final BlockCipher cipher;
    private final LrwTweaks tweaks;
    private final byte[] blocks;
    private final byte[] masks;
    private final byte[] lastMask = new byte[Bytes.BLOCK];

    public DraftLrw(Keyring keys, int unit) {
        cipher = keys.part(0, keys.key().length() - LrwTweaks.KEY_LENGTH);
        tweaks = new LrwTweaks(keys, LrwTweaks.BitOrder.LOWEST_FIRST);
        blocks = new byte[unit];
        masks = new byte[unit];
        keys.onWipe(() -> List.of(blocks, masks, lastMask).forEach(bytes -> Arrays.fill(bytes, (byte) 0)));
    }

    /** Section 5.2: n, the bits that it takes to number a unit's blocks. */
    public static int indexShift(int unit) {
        return Integer.SIZE - Integer.numberOfLeadingZeros((unit - 1) / Bytes.BLOCK);
    }

    @Override
    public void encrypt(Batch batch) {
        for (int unit = 0; unit < batch.sectors(); unit++) {
            transform(batch, unit, true);
        }
    }

    @Override
    public void decrypt(Batch batch) {
        for (int unit = 0; unit < batch.sectors(); unit++) {
            transform(batch, unit, false);
        }
    }

    private void transform(Batch batch, int unit, boolean encrypting) {
        int start = unit * batch.sectorSize;
        int tail = batch.sectorSize % Bytes.BLOCK;
        int whole = batch.sectorSize - tail;
        int last = whole - Bytes.BLOCK;
        tweaks.moveTo(Bytes.big(batch.ivs, unit * Bytes.BLOCK), Bytes.big(batch.ivs, unit * Bytes.BLOCK + Long.BYTES));
        tweaks.fill(masks, 0, whole);
        tweaks.fill(lastMask, 0, Bytes.BLOCK);
        if (tail > 0 && !encrypting) {
            swap(masks, last, lastMask, 0, Bytes.BLOCK);
        }
        transformBlocks(batch, start, whole, masks, encrypting);
        if (tail > 0) {
            // The last whole block gives its start to the tail, takes the tail in exchange, and goes through again.
            swap(batch.data, start + last, batch.data, start + whole, tail);
            transformBlocks(batch, start + last, Bytes.BLOCK, lastMask, encrypting);
        }
    }

    private void transformBlocks(Batch batch, int at, int length, byte[] mask, boolean encrypting) {
        System.arraycopy(batch.data, at, blocks, 0, length);
        Bytes.xor(blocks, mask, batch.scratch, length);
        cipher.apply(encrypting, batch.scratch, blocks, length);
        Bytes.xor(blocks, mask, blocks, length);
        System.arraycopy(blocks, 0, batch.data, at, length);
    }

    private static void swap(byte[] one, int oneAt, byte[] other, int otherAt, int length) {
        for (int i = 0; i < length; i++) {
            byte kept = one[oneAt + i];
            one[oneAt + i] = other[otherAt + i];
            other[otherAt + i] = kept;
        }
    }
}
