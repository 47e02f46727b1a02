package org.cryptview.formats.luks;

import java.security.MessageDigest;
import org.cryptview.container.Kdf;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeyStretcher;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.error.ContainerException;

/** The checksum that tells the volume key from any other. */
public final class KeyDigest {
    private final Kdf.Pbkdf2 kdf;
    private final byte[] salt;
    private final byte[] value;

    public KeyDigest(Kdf.Pbkdf2 kdf, byte[] salt, byte[] value) {
        this.kdf = kdf;
        this.salt = salt;
        this.value = value;
    }

    /** A new digest of {@code length} bytes. */
    public static KeyDigest of(Secret volumeKey, Hash hash, int length, KdfRequest request) throws ContainerException {
        Kdf.Pbkdf2 kdf = request.forDigest(hash);
        byte[] salt = Fields.random(Fields.SALT_LENGTH);
        return new KeyDigest(
                kdf,
                salt,
                request.stretcher().derive(kdf, volumeKey, salt, length).bytes());
    }

    public Kdf.Pbkdf2 kdf() {
        return kdf;
    }

    public byte[] salt() {
        return salt;
    }

    public byte[] value() {
        return value;
    }

    void check(KeyStretcher stretcher) throws ContainerException {
        stretcher.check(kdf, "the volume key's digest");
    }

    boolean matches(Secret candidate, KeyStretcher stretcher) throws ContainerException {
        check(stretcher);
        try (Secret digest = stretcher.derive(kdf, candidate, salt, value.length)) {
            return MessageDigest.isEqual(digest.bytes(), value);
        }
    }
}
