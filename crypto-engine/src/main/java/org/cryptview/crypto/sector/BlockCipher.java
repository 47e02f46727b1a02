package org.cryptview.crypto.sector;

/**
 * A keyed block cipher that takes many blocks a call, each on its own. For one thread at a time.
 *
 * <p>{@code from} and {@code to} must be different arrays: the JDK would allocate a copy otherwise.
 */
interface BlockCipher {
    void encrypt(byte[] from, byte[] to, int length);

    void decrypt(byte[] from, byte[] to, int length);

    /** Replaces the key schedule by that of an all-zero key. */
    void wipe();
}
