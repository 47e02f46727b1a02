package org.cryptview.crypto.mode;

import static java.lang.Integer.rotateLeft;

import java.util.Arrays;
import java.util.stream.Stream;
import org.cryptview.crypto.block.Keyring;

/**
 * Elephant's diffusers A and B (section 4.4 of its paper). A step changes word i by word i-2 XOR word i-5 rotated in A,
 * and by word i+2 XOR word i+5 rotated in B.
 *
 * <p>Within a sector each step waits for earlier ones. So a step is taken in all sectors of a batch at once, as one
 * loop over a row that HotSpot turns into vector instructions.
 */
final class Diffusers {
    private static final int A_CYCLES = 5;
    private static final int B_CYCLES = 3;
    private static final int[] A_ROTATIONS = {9, 0, 13, 0};
    private static final int[] B_ROTATIONS = {0, 10, 0, 25};

    /** Row i has word i of every sector. */
    private final int[][] rows;

    private final int wrap;

    Diffusers(Keyring keys, int sectorSize, int sectors) {
        rows = new int[sectorSize / Integer.BYTES][sectors];
        wrap = rows.length - 1;
        keys.onWipe(() -> Stream.of(rows).forEach(row -> Arrays.fill(row, 0)));
    }

    void encrypt(Batch batch) {
        load(batch);
        for (int i = rows.length * A_CYCLES - 1; i >= 0; i--) {
            subtract(row(i), row(i - 2), row(i - 5), A_ROTATIONS[i & 3], batch.sectors());
        }
        for (int i = rows.length * B_CYCLES - 1; i >= 0; i--) {
            subtract(row(i), row(i + 2), row(i + 5), B_ROTATIONS[i & 3], batch.sectors());
        }
        store(batch);
    }

    void decrypt(Batch batch) {
        load(batch);
        for (int i = 0; i < rows.length * B_CYCLES; i++) {
            add(row(i), row(i + 2), row(i + 5), B_ROTATIONS[i & 3], batch.sectors());
        }
        for (int i = 0; i < rows.length * A_CYCLES; i++) {
            add(row(i), row(i - 2), row(i - 5), A_ROTATIONS[i & 3], batch.sectors());
        }
        store(batch);
    }

    private int[] row(int i) {
        return rows[i & wrap];
    }

    private static void subtract(int[] words, int[] near, int[] far, int rotation, int sectors) {
        for (int sector = 0; sector < sectors; sector++) {
            words[sector] -= near[sector] ^ rotateLeft(far[sector], rotation);
        }
    }

    private static void add(int[] words, int[] near, int[] far, int rotation, int sectors) {
        for (int sector = 0; sector < sectors; sector++) {
            words[sector] += near[sector] ^ rotateLeft(far[sector], rotation);
        }
    }

    private void load(Batch batch) {
        for (int i = 0; i < rows.length; i += 4) {
            int[] a = rows[i];
            int[] b = rows[i + 1];
            int[] c = rows[i + 2];
            int[] d = rows[i + 3];
            for (int sector = 0, at = i * Integer.BYTES; sector < batch.sectors(); sector++, at += batch.sectorSize) {
                long low = Bytes.little(batch.data, at);
                long high = Bytes.little(batch.data, at + Long.BYTES);
                a[sector] = (int) low;
                b[sector] = (int) (low >>> Integer.SIZE);
                c[sector] = (int) high;
                d[sector] = (int) (high >>> Integer.SIZE);
            }
        }
    }

    private void store(Batch batch) {
        for (int i = 0; i < rows.length; i += 4) {
            int[] a = rows[i];
            int[] b = rows[i + 1];
            int[] c = rows[i + 2];
            int[] d = rows[i + 3];
            for (int sector = 0, at = i * Integer.BYTES; sector < batch.sectors(); sector++, at += batch.sectorSize) {
                Bytes.putLittle(batch.data, at, pair(a[sector], b[sector]));
                Bytes.putLittle(batch.data, at + Long.BYTES, pair(c[sector], d[sector]));
            }
        }
    }

    private static long pair(int low, int high) {
        return (long) high << Integer.SIZE | Integer.toUnsignedLong(low);
    }
}
