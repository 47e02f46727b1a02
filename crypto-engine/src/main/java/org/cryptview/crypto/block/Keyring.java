package org.cryptview.crypto.block;

import java.util.ArrayList;
import java.util.List;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;

/** Makes block ciphers from the parts of a key, and remembers all that must be wiped when the work is done. */
public final class Keyring {
    private final BlockAlgorithm algorithm;
    private final Secret key;
    private final Accelerator accelerator;
    private final List<Runnable> wipers = new ArrayList<>();

    public Keyring(BlockAlgorithm algorithm, Secret key, Accelerator accelerator) {
        this.accelerator = accelerator;
        this.algorithm = algorithm;
        this.key = key;
    }

    public Secret key() {
        return key;
    }

    public int blockLength() {
        return algorithm.blockLength();
    }

    public BlockCipher whole() {
        return derived(key);
    }

    public BlockCipher firstHalf() {
        return part(0, key.length() / 2);
    }

    public BlockCipher secondHalf() {
        return part(key.length() / 2, key.length());
    }

    public BlockCipher part(int from, int to) {
        try (Secret part = key.slice(from, to)) {
            return derived(part);
        }
    }

    public BlockCipher derived(Secret otherKey) {
        BlockCipher cipher = algorithm.keyed(otherKey, accelerator);
        onWipe(cipher::wipe);
        return cipher;
    }

    public void onWipe(Runnable wiper) {
        wipers.add(wiper);
    }

    public void wipe() {
        wipers.forEach(Runnable::run);
    }
}
