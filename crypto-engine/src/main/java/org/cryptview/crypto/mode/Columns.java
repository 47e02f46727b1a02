package org.cryptview.crypto.mode;

import java.util.Arrays;
import java.util.stream.Stream;
import org.cryptview.crypto.block.Keyring;

/**
 * A batch seen by columns: the same block of every sector, side by side, for modes that chain within a sector.
 *
 * <p>They are moved a cache line at a time. Sectors lie a power of two apart and so compete for the same places in the
 * cache; a line that was read for one block would be gone again before the next.
 */
final class Columns {
    static final int LINE = 64;

    /** Sectors in a batch: enough to spread the cost of a call to the cipher. */
    static final int USUAL_HEIGHT = 32;

    static final int GREATEST_HEIGHT = 256;

    private final byte[][] columns;

    Columns(Keyring keys) {
        int block = keys.blockLength();
        columns = new byte[LINE / block][GREATEST_HEIGHT * block];
        keys.onWipe(() -> Stream.of(columns).forEach(column -> Arrays.fill(column, (byte) 0)));
    }

    /** The columns of the line at this offset of each sector, to be changed in place. */
    byte[][] load(Batch batch, int offset) {
        move(batch, offset, true);
        return columns;
    }

    void store(Batch batch, int offset) {
        move(batch, offset, false);
    }

    private void move(Batch batch, int offset, boolean loading) {
        int block = batch.ivLength;
        for (int sector = 0; sector < batch.sectors(); sector++) {
            int at = sector * batch.sectorSize + offset;
            if (block == Bytes.BLOCK) {
                // Spelled out, it runs at twice the speed.
                moveBlock(batch.data, at, columns[0], sector * Bytes.BLOCK, loading);
                moveBlock(batch.data, at + 16, columns[1], sector * Bytes.BLOCK, loading);
                moveBlock(batch.data, at + 32, columns[2], sector * Bytes.BLOCK, loading);
                moveBlock(batch.data, at + 48, columns[3], sector * Bytes.BLOCK, loading);
            } else {
                for (int column = 0; column < columns.length; column++) {
                    moveWord(batch.data, at + column * block, columns[column], sector * block, loading);
                }
            }
        }
    }

    private static void moveBlock(byte[] data, int at, byte[] column, int columnAt, boolean loading) {
        moveWord(data, at, column, columnAt, loading);
        moveWord(data, at + Long.BYTES, column, columnAt + Long.BYTES, loading);
    }

    private static void moveWord(byte[] data, int at, byte[] column, int columnAt, boolean loading) {
        if (loading) {
            Bytes.putLittle(column, columnAt, Bytes.little(data, at));
        } else {
            Bytes.putLittle(data, at, Bytes.little(column, columnAt));
        }
    }
}
