package org.cryptview.crypto.mode;

import org.cryptview.crypto.block.BlockCipher;
import org.cryptview.crypto.block.Keyring;

/**
 * TC1, TC2 and TC3 (Rogaway and Zhang, 2011): C[j] = E(K1, P[j] XOR D) XOR D, where D is the CBC-MAC under K2 of a
 * tweak. That is C[j-1] in TC1, C[j-1] followed by P[j-1] in TC2, and their XOR in TC3. The key is K1, K2.
 */
public final class TweakChain extends OnlineMode {
    private final Variant variant;
    private final BlockCipher mac;

    /** What the tweak is made of. */
    public enum Variant {
        TC1,
        TC2,
        TC3
    }

    public TweakChain(Keyring keys, Variant variant) {
        super(keys, keys.firstHalf());
        this.variant = variant;
        this.mac = keys.secondHalf();
    }

    @Override
    void chooseMasks(int length) {
        byte[] lastInput = cipherSide;
        if (variant == Variant.TC2) {
            mac.encrypt(previousCipher, lastInput, length);
        } else {
            System.arraycopy(previousCipher, 0, lastInput, 0, length);
        }
        if (variant != Variant.TC1) {
            Bytes.xor(lastInput, previousPlain, lastInput, length);
        }
        mac.encrypt(lastInput, plainSide, length);
        System.arraycopy(plainSide, 0, cipherSide, 0, length);
    }
}
