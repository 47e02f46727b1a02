package org.cryptview.crypto.mode;

import java.util.Arrays;
import java.util.List;
import org.cryptview.crypto.block.Keyring;

/**
 * The products K2 times i that LRW masks its blocks with, for a 128-bit index i that mostly counts up.
 *
 * <p>The product is linear in i, so going from one index to another takes one XOR for each bit that differs.
 */
public final class LrwTweaks {
    public static final int KEY_LENGTH = 16;

    private static final int BITS = 128;

    /** K2 times x^k as a block, at 2k and 2k + 1. All blocks here are two little-endian words, ready to store. */
    private final long[] powers = new long[2 * BITS];

    /** The sum of the powers up to k: what changes when adding 1 carries into bit k. */
    private final long[] carries = new long[2 * BITS];

    private final long[] product = new long[2];
    private long indexHigh;
    private long indexLow;

    /** Which power of x a block's leftmost bit stands for. */
    enum BitOrder {
        /** Linux's. */
        HIGHEST_FIRST,
        /** That of P1619/D5, and of GCM. */
        LOWEST_FIRST
    }

    /** Takes K2 from the end of the key. */
    LrwTweaks(Keyring keys, BitOrder order) {
        byte[] key = keys.key().bytes();
        boolean mirrored = order == BitOrder.LOWEST_FIRST;
        long left = Bytes.big(key, key.length - KEY_LENGTH);
        long right = Bytes.big(key, key.length - Long.BYTES);
        long high = mirrored ? Long.reverse(right) : left;
        long low = mirrored ? Long.reverse(left) : right;
        for (int k = 0; k < 2 * BITS; k += 2) {
            powers[k] = Long.reverseBytes(mirrored ? Long.reverse(low) : high);
            powers[k + 1] = Long.reverseBytes(mirrored ? Long.reverse(high) : low);
            long nextLow = Galois.doubledLow(high, low);
            high = Galois.doubledHigh(high, low);
            low = nextLow;
        }
        for (int k = 0; k < 2 * BITS; k++) {
            carries[k] = powers[k] ^ (k < 2 ? 0 : carries[k - 2]);
        }
        keys.onWipe(() -> List.of(powers, carries, product).forEach(words -> Arrays.fill(words, 0)));
    }

    void moveTo(long high, long low) {
        addPowers(low ^ indexLow, 0);
        addPowers(high ^ indexHigh, Long.SIZE);
        indexHigh = high;
        indexLow = low;
    }

    private void addPowers(long bits, int firstBit) {
        for (long rest = bits; rest != 0; rest &= rest - 1) {
            int k = firstBit + Long.numberOfTrailingZeros(rest);
            product[0] ^= powers[2 * k];
            product[1] ^= powers[2 * k + 1];
        }
    }

    /** Writes the products for the current index and those after it, and moves past them. */
    void fill(byte[] masks, int from, int length) {
        long first = product[0];
        long second = product[1];
        long low = indexLow;
        for (int at = from; at < from + length; at += Bytes.BLOCK) {
            Bytes.putLittle(masks, at, first);
            Bytes.putLittle(masks, at + Long.BYTES, second);
            int k = Long.numberOfTrailingZeros(++low);
            if (low == 0) {
                k = Math.min(BITS - 1, k + Long.numberOfTrailingZeros(++indexHigh));
            }
            first ^= carries[2 * k];
            second ^= carries[2 * k + 1];
        }
        indexLow = low;
        product[0] = first;
        product[1] = second;
    }
}
