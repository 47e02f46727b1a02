package org.cryptview.crypto.sector;

import static java.lang.Integer.rotateLeft;

/**
 * Elephant's diffusers A and B (section 4.4 of its paper), over the first n words of an array; n is a power of two.
 *
 * <p>A step changes d[i] by d[i-2] XOR (d[i-5] rotated) in A, and by d[i+2] XOR (d[i+5] rotated) in B. The loops take
 * four steps a turn, so that each has its fixed rotation: 9, 0, 13, 0 in A and 0, 10, 0, 25 in B.
 */
final class Diffusers {
    private static final int A_CYCLES = 5;
    private static final int B_CYCLES = 3;

    private Diffusers() {}

    static void encrypt(int[] d, int n) {
        int wrap = n - 1;
        for (int step = n * A_CYCLES - 4; step >= 0; step -= 4) {
            int i = step & wrap;
            d[i + 3] -= d[i + 1] ^ d[(i - 2) & wrap];
            d[i + 2] -= d[i] ^ rotateLeft(d[(i - 3) & wrap], 13);
            d[i + 1] -= d[(i - 1) & wrap] ^ d[(i - 4) & wrap];
            d[i] -= d[(i - 2) & wrap] ^ rotateLeft(d[(i - 5) & wrap], 9);
        }
        for (int step = n * B_CYCLES - 4; step >= 0; step -= 4) {
            int i = step & wrap;
            d[i + 3] -= d[(i + 5) & wrap] ^ rotateLeft(d[(i + 8) & wrap], 25);
            d[i + 2] -= d[(i + 4) & wrap] ^ d[(i + 7) & wrap];
            d[i + 1] -= d[i + 3] ^ rotateLeft(d[(i + 6) & wrap], 10);
            d[i] -= d[i + 2] ^ d[(i + 5) & wrap];
        }
    }

    static void decrypt(int[] d, int n) {
        int wrap = n - 1;
        for (int step = 0; step < n * B_CYCLES; step += 4) {
            int i = step & wrap;
            d[i] += d[i + 2] ^ d[(i + 5) & wrap];
            d[i + 1] += d[i + 3] ^ rotateLeft(d[(i + 6) & wrap], 10);
            d[i + 2] += d[(i + 4) & wrap] ^ d[(i + 7) & wrap];
            d[i + 3] += d[(i + 5) & wrap] ^ rotateLeft(d[(i + 8) & wrap], 25);
        }
        for (int step = 0; step < n * A_CYCLES; step += 4) {
            int i = step & wrap;
            d[i] += d[(i - 2) & wrap] ^ rotateLeft(d[(i - 5) & wrap], 9);
            d[i + 1] += d[(i - 1) & wrap] ^ d[(i - 4) & wrap];
            d[i + 2] += d[i] ^ rotateLeft(d[(i - 3) & wrap], 13);
            d[i + 3] += d[i + 1] ^ d[(i - 2) & wrap];
        }
    }
}
