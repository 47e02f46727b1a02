package org.cryptview.crypto.block;

import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import javax.crypto.Cipher;
import javax.crypto.ShortBufferException;
import javax.crypto.spec.SecretKeySpec;
import org.cryptview.crypto.Secret;

/** AES from the JDK. HotSpot turns a bulk ECB call into VAES or AES-NI, which look nothing up by the key. */
final class JdkAes implements BlockCipher {
    private final Cipher encryptor;
    private final Cipher decryptor;
    private final int keyLength;

    @SuppressWarnings("InsecureCryptoUsage") // ECB is only the bare block function here; the modes build on it.
    JdkAes(Secret key) {
        try {
            encryptor = Cipher.getInstance("AES/ECB/NoPadding");
            decryptor = Cipher.getInstance("AES/ECB/NoPadding");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this Java runtime lacks AES", e);
        }
        keyLength = key.length();
        setKey(key.bytes());
    }

    private void setKey(byte[] key) {
        try {
            SecretKeySpec spec = new SecretKeySpec(key, "AES");
            encryptor.init(Cipher.ENCRYPT_MODE, spec);
            decryptor.init(Cipher.DECRYPT_MODE, spec);
        } catch (InvalidKeyException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void encrypt(byte[] from, byte[] to, int length) {
        run(encryptor, from, to, length);
    }

    @Override
    public void decrypt(byte[] from, byte[] to, int length) {
        run(decryptor, from, to, length);
    }

    private static void run(Cipher cipher, byte[] from, byte[] to, int length) {
        try {
            if (cipher.update(from, 0, length, to, 0) != length) {
                throw new IllegalStateException("the AES provider held back whole blocks");
            }
        } catch (ShortBufferException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void wipe() {
        setKey(new byte[keyLength]);
    }
}
