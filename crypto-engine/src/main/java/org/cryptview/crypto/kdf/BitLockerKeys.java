package org.cryptview.crypto.kdf;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;
import java.security.DigestException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Optional;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.modes.CCMBlockCipher;
import org.bouncycastle.crypto.modes.CCMModeCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;

/** How BitLocker stretches a password, and how it seals one key under another. */
public final class BitLockerKeys {
    private static final int ROUNDS = 1 << 20;
    private static final int HASH = 32;
    private static final int NONCE = 12;
    private static final int TAG = 16;

    private BitLockerKeys() {}

    /** Hashes, 2^20 times, the last result with the hash of {@code input}, the salt and the round's number. */
    public static Secret stretch(Secret input, byte[] salt) {
        MessageDigest digest = Hash.SHA256.newDigest();
        try (Secret state = Secret.adopt(new byte[2 * HASH + salt.length + Long.BYTES])) {
            ByteBuffer fields =
                    ByteBuffer.wrap(state.bytes()).order(LITTLE_ENDIAN).put(2 * HASH, salt);
            digest.update(input.bytes());
            digest.digest(state.bytes(), HASH, HASH);
            for (long round = 0; round < ROUNDS; round++) {
                digest.update(fields.putLong(2 * HASH + salt.length, round).array());
                digest.digest(fields.array(), 0, HASH);
            }
            return state.slice(0, HASH);
        } catch (DigestException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Opens AES-CCM laid out as nonce, tag, ciphertext. Empty if the key is wrong, or the bytes were changed. */
    public static Optional<Secret> unseal(Secret key, ByteBuffer sealed) {
        int length = sealed.remaining() - NONCE - TAG;
        if (length < 0 || key.length() != HASH) {
            return Optional.empty();
        }
        byte[] nonce = new byte[NONCE];
        byte[] input = new byte[length + TAG];
        sealed.duplicate().get(nonce).get(input, length, TAG).get(input, 0, length);
        KeyParameter copy = new KeyParameter(key.bytes());
        try (Secret plain = Secret.adopt(new byte[length])) {
            CCMModeCipher ccm = CCMBlockCipher.newInstance(AESEngine.newInstance());
            ccm.init(false, new AEADParameters(copy, TAG * Byte.SIZE, nonce));
            ccm.processBytes(input, 0, input.length, plain.bytes(), 0);
            ccm.doFinal(plain.bytes(), 0);
            return Optional.of(plain.copy());
        } catch (InvalidCipherTextException e) {
            return Optional.empty();
        } finally {
            Arrays.fill(copy.getKey(), (byte) 0);
        }
    }
}
