package org.cryptview.container;

import java.util.OptionalInt;
import org.cryptview.crypto.Secret;

/**
 * The key that encrypts a volume's sectors. Closing it wipes the key.
 *
 * @param source what gave it, in words: "key slot 2"
 * @param slot the number of the LUKS key slot that gave it, if one did
 */
public record VolumeKey(Secret secret, String source, OptionalInt slot) implements AutoCloseable {
    /** A key that no numbered slot gave. */
    public VolumeKey(Secret secret, String source) {
        this(secret, source, OptionalInt.empty());
    }

    @Override
    public void close() {
        secret.close();
    }
}
