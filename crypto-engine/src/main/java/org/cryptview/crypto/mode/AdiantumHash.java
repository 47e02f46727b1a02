package org.cryptview.crypto.mode;

import java.util.Arrays;
import org.bouncycastle.crypto.macs.Poly1305;
import org.bouncycastle.crypto.params.KeyParameter;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.block.Keyring;

/** Adiantum's hash: Poly1305 of the bulk's length and the IV, plus Poly1305 of the NH sums of the bulk. */
final class AdiantumHash {
    private static final int NH_CHUNK = 1024;
    private static final int NH_PASSES = 4;
    private static final int NH_KEY = NH_CHUNK + (NH_PASSES - 1) * Bytes.BLOCK;

    static final int KEY_LENGTH = 2 * Bytes.BLOCK + NH_KEY;

    private final Poly1305 header = new Poly1305();
    private final Poly1305 message = new Poly1305();
    private final int[] nhKey = new int[NH_KEY / Integer.BYTES];
    private final byte[] words = new byte[NH_PASSES * Long.BYTES];

    AdiantumHash(Keyring keys, Secret key) {
        setKey(key.bytes());
        keys.onWipe(() -> setKey(new byte[KEY_LENGTH]));
    }

    private void setKey(byte[] key) {
        setKey(header, key, 0);
        setKey(message, key, Bytes.BLOCK);
        Arrays.setAll(nhKey, word -> Bytes.littleInt(key, 2 * Bytes.BLOCK + word * Integer.BYTES));
    }

    /** Poly1305 adds the second half of its key to the result. With zeros there, it is the bare hash. */
    private static void setKey(Poly1305 hash, byte[] key, int from) {
        KeyParameter padded = new KeyParameter(new byte[2 * Bytes.BLOCK]);
        System.arraycopy(key, from, padded.getKey(), 0, Bytes.BLOCK);
        hash.init(padded);
        Arrays.fill(padded.getKey(), (byte) 0);
    }

    /** Adds {@code sign}, 1 or -1, times the sector's hash to its last block, modulo 2^128. */
    void addToLastBlock(Batch batch, int sector, int sign) {
        int start = sector * batch.sectorSize;
        int last = start + batch.sectorSize - Bytes.BLOCK;
        Bytes.putLittle(words, 0, (long) (last - start) * Byte.SIZE);
        Bytes.putLittle(words, Long.BYTES, 0);
        header.update(words, 0, Bytes.BLOCK);
        header.update(batch.ivs, sector * Adiantum.IV_LENGTH, Adiantum.IV_LENGTH);
        add(header, sign, batch.data, last);

        for (int at = start; at < last; at += NH_CHUNK) {
            for (int pass = 0; pass < NH_PASSES; pass++) {
                Bytes.putLittle(words, pass * Long.BYTES, nh(batch.data, at, Math.min(last, at + NH_CHUNK), pass));
            }
            message.update(words, 0, words.length);
        }
        add(message, sign, batch.data, last);
    }

    /** Each pass starts one block further into the key. */
    private long nh(byte[] data, int from, int to, int pass) {
        long sum = 0;
        for (int at = from, k = 4 * pass; at < to; at += Bytes.BLOCK, k += 4) {
            sum += keyed(data, at, k) * keyed(data, at + 8, k + 2)
                    + keyed(data, at + 4, k + 1) * keyed(data, at + 12, k + 3);
        }
        return sum;
    }

    private long keyed(byte[] data, int at, int keyWord) {
        return Integer.toUnsignedLong(Bytes.littleInt(data, at) + nhKey[keyWord]);
    }

    private void add(Poly1305 hash, int sign, byte[] data, int at) {
        hash.doFinal(words, 0);
        long a = Bytes.little(data, at);
        long b = Bytes.little(words, 0);
        long low = a + sign * b;
        long carries = sign > 0 ? (a & b) | ((a | b) & ~low) : (~a & b) | ((~a | b) & low);
        long high = Bytes.little(data, at + Long.BYTES) + sign * (Bytes.little(words, Long.BYTES) + (carries >>> 63));
        Bytes.putLittle(data, at, low);
        Bytes.putLittle(data, at + Long.BYTES, high);
    }
}
