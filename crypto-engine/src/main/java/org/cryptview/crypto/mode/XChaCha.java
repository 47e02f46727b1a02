package org.cryptview.crypto.mode;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;
import java.util.List;
import org.bouncycastle.crypto.engines.ChaChaEngine;
import org.cryptview.crypto.block.Keyring;

/** ChaCha with a nonce of 192 bits, around BouncyCastle's core function, which takes any number of rounds. */
final class XChaCha {
    static final int NONCE_LENGTH = 24;

    private static final byte[] CONSTANT = "expand 32-byte k".getBytes(US_ASCII);
    private static final int WORDS = 16;
    private static final int KEY = 4;
    private static final int COUNTER = 12;

    private final int rounds;
    private final int[] master = new int[WORDS];
    private final int[] state = new int[WORDS];
    private final int[] output = new int[WORDS];

    XChaCha(Keyring keys, int rounds) {
        this.rounds = rounds;
        load(CONSTANT, 0, master, 0, KEY);
        load(CONSTANT, 0, state, 0, KEY);
        load(keys.key().bytes(), 0, master, KEY, COUNTER);
        keys.onWipe(() -> List.of(master, state, output).forEach(words -> Arrays.fill(words, 0)));
    }

    /** XORs the key stream into whole words of the data. */
    void xor(byte[] nonce, byte[] data, int from, int length) {
        // HChaCha makes a key from the nonce's first 16 bytes. It is the core without the final addition.
        load(nonce, 0, master, COUNTER, WORDS);
        ChaChaEngine.chachaCore(rounds, master, output);
        for (int word = 0; word < 4; word++) {
            state[KEY + word] = output[word] - master[word];
            state[KEY + 4 + word] = output[COUNTER + word] - master[COUNTER + word];
        }
        load(nonce, Bytes.BLOCK, state, COUNTER + 2, WORDS);
        state[COUNTER] = 0;
        for (int at = from, end = from + length; at < end; state[COUNTER]++) {
            ChaChaEngine.chachaCore(rounds, state, output);
            for (int word = 0; word < WORDS && at < end; word++, at += Integer.BYTES) {
                Bytes.putLittleInt(data, at, Bytes.littleInt(data, at) ^ output[word]);
            }
        }
    }

    private static void load(byte[] bytes, int at, int[] words, int from, int to) {
        for (int word = from; word < to; word++) {
            words[word] = Bytes.littleInt(bytes, at + (word - from) * Integer.BYTES);
        }
    }
}
