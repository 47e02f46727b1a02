package org.cryptview.crypto.mode;

import java.util.Arrays;
import java.util.List;
import org.cryptview.crypto.block.BlockCipher;
import org.cryptview.crypto.block.Keyring;

/**
 * A mode in which each block depends on the plaintext and ciphertext blocks before it. The IV stands for the ciphertext
 * block before the first, and zeros for the plaintext block. Every array here is a column of a batch.
 */
abstract class OnlineMode implements Mode {
    private static final int COLUMN = Columns.USUAL_HEIGHT * Bytes.BLOCK;

    final byte[] previousPlain = new byte[COLUMN];
    final byte[] previousCipher = new byte[COLUMN];

    /** What {@link #chooseMasks} sets: a block is XORed with one before the cipher, and with the other after it. */
    final byte[] plainSide = new byte[COLUMN];

    final byte[] cipherSide = new byte[COLUMN];

    private final BlockCipher cipher;
    private final Columns columns;

    OnlineMode(Keyring keys, BlockCipher cipher) {
        this.cipher = cipher;
        this.columns = new Columns(keys);
        keys.onWipe(() -> List.of(previousPlain, plainSide, cipherSide).forEach(bytes -> Arrays.fill(bytes, (byte) 0)));
    }

    abstract void chooseMasks(int length);

    @Override
    public final void encrypt(Batch batch) {
        transform(batch, true);
    }

    @Override
    public final void decrypt(Batch batch) {
        transform(batch, false);
    }

    private void transform(Batch batch, boolean encrypting) {
        int length = batch.columnLength();
        byte[] input = encrypting ? previousPlain : previousCipher;
        byte[] output = encrypting ? previousCipher : previousPlain;
        System.arraycopy(batch.ivs, 0, previousCipher, 0, length);
        Arrays.fill(previousPlain, (byte) 0);
        for (int offset = 0; offset < batch.sectorSize; offset += Columns.LINE) {
            for (byte[] column : columns.load(batch, offset)) {
                chooseMasks(length);
                System.arraycopy(column, 0, input, 0, length);
                Bytes.xor(column, encrypting ? plainSide : cipherSide, batch.scratch, length);
                cipher.apply(encrypting, batch.scratch, column, length);
                Bytes.xor(column, encrypting ? cipherSide : plainSide, column, length);
                System.arraycopy(column, 0, output, 0, length);
            }
            columns.store(batch, offset);
        }
    }

    @Override
    public final int sectorsPerBatch(int sectorSize) {
        return Columns.USUAL_HEIGHT;
    }
}
