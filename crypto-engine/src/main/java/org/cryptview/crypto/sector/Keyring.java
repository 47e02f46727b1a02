package org.cryptview.crypto.sector;

import java.util.ArrayList;
import java.util.List;
import org.cryptview.crypto.Secret;

/** Makes block ciphers from the parts of a key, and remembers all that must be wiped when the work is done. */
final class Keyring {
    private final BlockAlgorithm algorithm;
    private final Secret key;
    private final List<Runnable> wipers = new ArrayList<>();

    Keyring(BlockAlgorithm algorithm, Secret key) {
        this.algorithm = algorithm;
        this.key = key;
    }

    Secret key() {
        return key;
    }

    int blockLength() {
        return algorithm.blockLength();
    }

    BlockCipher whole() {
        return derived(key);
    }

    BlockCipher firstHalf() {
        return part(0, key.length() / 2);
    }

    BlockCipher secondHalf() {
        return part(key.length() / 2, key.length());
    }

    BlockCipher part(int from, int to) {
        try (Secret part = key.slice(from, to)) {
            return derived(part);
        }
    }

    BlockCipher derived(Secret otherKey) {
        BlockCipher cipher = algorithm.keyed(otherKey);
        onWipe(cipher::wipe);
        return cipher;
    }

    void onWipe(Runnable wiper) {
        wipers.add(wiper);
    }

    void wipe() {
        wipers.forEach(Runnable::run);
    }
}
