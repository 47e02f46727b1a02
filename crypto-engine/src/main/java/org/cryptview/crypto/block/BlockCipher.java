package org.cryptview.crypto.block;

/**
 * A keyed block cipher that takes many blocks a call, each on its own. For one thread at a time.
 *
 * <p>{@code from} and {@code to} must be different arrays: the JDK would allocate a copy otherwise.
 */
public interface BlockCipher {
    void encrypt(byte[] from, byte[] to, int length);

    void decrypt(byte[] from, byte[] to, int length);

    /** For a mode whose two directions differ in nothing else. */
    default void apply(boolean encrypting, byte[] from, byte[] to, int length) {
        if (encrypting) {
            encrypt(from, to, length);
        } else {
            decrypt(from, to, length);
        }
    }

    /** Replaces the key schedule by that of an all-zero key. */
    void wipe();
}
