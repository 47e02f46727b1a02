package org.cryptview.backup;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Base64;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import javax.crypto.IllegalBlockSizeException;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;

/**
 * AES-256 Key Wrap (RFC 3394), which protects the key, and a seal of our own, which ties the scope to it. The seal is
 * HMAC-SHA-256, keyed with SHA-256 of a label and the wrapping key, over the scope's three numbers and the wrapped key.
 */
final class KeyWrap {
    static final String ALGORITHM = "http://www.w3.org/2001/04/xmlenc#kw-aes256";
    static final int OVERHEAD = 8;

    /** The name that we give the wrapping key, and so the mark of a file that must have a seal. */
    static final String KEY_NAME = "cryptview";

    static final String SEAL_NAME = "ScopeSeal";

    private static final int KEY_LENGTH = 32;
    private static final byte[] SEAL_LABEL = "cryptview key backup seal".getBytes(US_ASCII);

    private final Secret wrappingKey;

    KeyWrap(Secret wrappingKey) throws UnsupportedException {
        if (wrappingKey.length() != KEY_LENGTH) {
            throw new UnsupportedException(
                    "a wrapping key has " + KEY_LENGTH + " bytes, and this one has " + wrappingKey.length(),
                    "it is raw bytes, not hex and with no newline: head -c 32 /dev/urandom >FILE makes one");
        }
        this.wrappingKey = wrappingKey;
    }

    byte[] wrap(Secret key) {
        try {
            return cipher(Cipher.ENCRYPT_MODE).doFinal(key.bytes());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    Secret unwrap(byte[] wrapped) throws WrongSecretException {
        try {
            return Secret.adopt(cipher(Cipher.DECRYPT_MODE).doFinal(wrapped));
        } catch (IllegalBlockSizeException | BadPaddingException e) {
            throw new WrongSecretException("wrong wrapping key, or the wrapped key in the key backup has been changed");
        }
    }

    String seal(KeyScope scope, byte[] wrapped) {
        MessageDigest digest = Hash.SHA256.newDigest();
        digest.update(SEAL_LABEL);
        try (Secret key = Secret.adopt(digest.digest(wrappingKey.bytes()))) {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key.bytes(), mac.getAlgorithm()));
            mac.update(ByteBuffer.allocate(3 * Long.BYTES)
                    .putLong(scope.start())
                    .putLong(scope.unitSize())
                    .putLong(scope.units())
                    .flip());
            return Base64.getEncoder().encodeToString(mac.doFinal(wrapped));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private Cipher cipher(int direction) {
        try {
            Cipher cipher = Cipher.getInstance("AES/KW/NoPadding");
            cipher.init(direction, new SecretKeySpec(wrappingKey.bytes(), "AES"));
            return cipher;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this Java runtime lacks AES Key Wrap", e);
        }
    }
}
