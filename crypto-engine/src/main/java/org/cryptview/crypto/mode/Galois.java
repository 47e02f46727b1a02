package org.cryptview.crypto.mode;

/** Multiplication by x in GF(2^128) modulo x^128 + x^7 + x^2 + x + 1, on the two halves of a 128-bit number. */
final class Galois {
    private static final long REDUCTION = 0x87;

    private Galois() {}

    static long doubledLow(long high, long low) {
        return (low << 1) ^ ((high >> 63) & REDUCTION);
    }

    static long doubledHigh(long high, long low) {
        return (high << 1) | (low >>> 63);
    }

    /** Fills {@code length} bytes with little-endian blocks: the given number, then each twice the one before. */
    static void fillDoubling(long firstHigh, long firstLow, byte[] blocks, int from, int length) {
        long high = firstHigh;
        long low = firstLow;
        for (int at = from; at < from + length; at += Bytes.BLOCK) {
            Bytes.putLittle(blocks, at, low);
            Bytes.putLittle(blocks, at + Long.BYTES, high);
            long nextLow = doubledLow(high, low);
            high = doubledHigh(high, low);
            low = nextLow;
        }
    }
}
