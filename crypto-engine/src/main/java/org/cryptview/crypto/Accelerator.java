package org.cryptview.crypto;

import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * Faster code for some of the engine's work, such as a native library. What it declines, the engine does in Java. The
 * results must be the same either way.
 */
public interface Accelerator {
    /** Declines everything. */
    Accelerator NONE = new Accelerator() {};

    /**
     * Keys a block cipher.
     *
     * @param cipher as dm-crypt names it: "aes"
     */
    default Optional<Blocks> blocks(String cipher, Secret key) {
        return Optional.empty();
    }

    /** Keys XTS for sectors of one size. The key is the data's, then the tweak's. */
    default Optional<Sectors> xts(String cipher, Secret key, int sectorSize) {
        return Optional.empty();
    }

    /** Derives {@code length} bytes with PBKDF2 and HMAC. */
    default Optional<Secret> pbkdf2(Hash hash, Secret password, byte[] salt, long iterations, int length) {
        return Optional.empty();
    }

    /** A keyed block cipher, for one thread at a time. */
    interface Blocks {
        /** Takes each block on its own. The two arrays are never the same. */
        void apply(boolean encrypting, byte[] from, byte[] to, int length);

        /** Destroys every copy of the key and of the data. Nothing is called after it. */
        void wipe();
    }

    /** Keyed XTS, for one thread at a time. */
    interface Sectors {
        /**
         * Puts the remaining sectors of {@code source} at the position of {@code target}, and moves neither position.
         * Both buffers are direct, and they may be the same.
         *
         * @param firstTweak little-endian, as in {@code plain64}; it does not wrap round within the run
         * @param step what each sector adds to the tweak
         */
        void apply(boolean encrypting, long firstTweak, int step, ByteBuffer source, ByteBuffer target);

        /** Destroys every copy of the key. Nothing is called after it. */
        void wipe();
    }
}
