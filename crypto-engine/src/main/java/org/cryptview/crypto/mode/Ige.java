package org.cryptview.crypto.mode;

import org.cryptview.crypto.block.Keyring;

/** IGE: C[j] = E(P[j] XOR C[j-1]) XOR P[j-1]. */
public final class Ige extends OnlineMode {
    public Ige(Keyring keys) {
        super(keys, keys.whole());
    }

    @Override
    void chooseMasks(int length) {
        System.arraycopy(previousCipher, 0, plainSide, 0, length);
        System.arraycopy(previousPlain, 0, cipherSide, 0, length);
    }
}
