package org.cryptview.crypto.sector;

import static java.lang.Integer.rotateLeft;

/**
 * Elephant's diffusers A and B (section 4.4 of its paper), over the first n words of an array; n is a power of two.
 *
 * <p>A step changes d[i] by d[i-2] XOR (d[i-5] rotated) in A, and by d[i+2] XOR (d[i+5] rotated) in B. The loops take
 * four steps a turn, so that each has its fixed rotation: 9, 0, 13, 0 in A and 0, 10, 0, 25 in B. The five words that
 * the steps look at are carried along in variables: b1 is one behind the turn's words, and a1 is one ahead of them.
 */
final class Diffusers {
    private static final int A_CYCLES = 5;
    private static final int B_CYCLES = 3;

    private Diffusers() {}

    static void encrypt(int[] d, int n) {
        for (int cycle = 0; cycle < A_CYCLES; cycle++) {
            encryptA(d, n);
        }
        for (int cycle = 0; cycle < B_CYCLES; cycle++) {
            encryptB(d, n);
        }
    }

    static void decrypt(int[] d, int n) {
        for (int cycle = 0; cycle < B_CYCLES; cycle++) {
            decryptB(d, n);
        }
        for (int cycle = 0; cycle < A_CYCLES; cycle++) {
            decryptA(d, n);
        }
    }

    /** Downwards, looking at words that this cycle has yet to change; only the last steps wrap around. */
    private static void encryptA(int[] d, int n) {
        for (int i = n - 4; i >= 8; i -= 4) {
            d[i + 3] -= d[i + 1] ^ d[i - 2];
            d[i + 2] -= d[i] ^ rotateLeft(d[i - 3], 13);
            d[i + 1] -= d[i - 1] ^ d[i - 4];
            d[i] -= d[i - 2] ^ rotateLeft(d[i - 5], 9);
        }
        for (int i = 7; i >= 0; i--) {
            d[i] -= d[(i - 2) & (n - 1)] ^ rotateLeft(d[(i - 5) & (n - 1)], i % 4 == 0 ? 9 : i % 4 == 2 ? 13 : 0);
        }
    }

    private static void encryptB(int[] d, int n) {
        int a1 = d[0];
        int a2 = d[1];
        int a3 = d[2];
        int a4 = d[3];
        int a5 = d[4];
        for (int i = n - 4; i >= 0; i -= 4) {
            int w3 = d[i + 3] - (a2 ^ rotateLeft(a5, 25));
            int w2 = d[i + 2] - (a1 ^ a4);
            int w1 = d[i + 1] - (w3 ^ rotateLeft(a3, 10));
            int w0 = d[i] - (w2 ^ a2);
            a5 = a1;
            a1 = d[i] = w0;
            a2 = d[i + 1] = w1;
            a3 = d[i + 2] = w2;
            a4 = d[i + 3] = w3;
        }
    }

    /** Upwards, looking at words that this cycle has yet to change; only the last steps wrap around. */
    private static void decryptB(int[] d, int n) {
        for (int i = 0; i < n - 8; i += 4) {
            d[i] += d[i + 2] ^ d[i + 5];
            d[i + 1] += d[i + 3] ^ rotateLeft(d[i + 6], 10);
            d[i + 2] += d[i + 4] ^ d[i + 7];
            d[i + 3] += d[i + 5] ^ rotateLeft(d[i + 8], 25);
        }
        for (int i = n - 8; i < n; i++) {
            d[i] += d[(i + 2) & (n - 1)] ^ rotateLeft(d[(i + 5) & (n - 1)], i % 4 == 1 ? 10 : i % 4 == 3 ? 25 : 0);
        }
    }

    private static void decryptA(int[] d, int n) {
        int b1 = d[n - 1];
        int b2 = d[n - 2];
        int b3 = d[n - 3];
        int b4 = d[n - 4];
        int b5 = d[n - 5];
        for (int i = 0; i < n; i += 4) {
            int w0 = d[i] + (b2 ^ rotateLeft(b5, 9));
            int w1 = d[i + 1] + (b1 ^ b4);
            int w2 = d[i + 2] + (w0 ^ rotateLeft(b3, 13));
            int w3 = d[i + 3] + (w1 ^ b2);
            b5 = b1;
            b4 = d[i] = w0;
            b3 = d[i + 1] = w1;
            b2 = d[i + 2] = w2;
            b1 = d[i + 3] = w3;
        }
    }
}
