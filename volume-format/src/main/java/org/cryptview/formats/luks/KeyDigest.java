package org.cryptview.formats.luks;

import java.security.MessageDigest;
import java.util.List;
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
        return of(volumeKey, request.forDigest(hash), length, request.stretcher());
    }

    /** A new digest as LUKS2 has them, which is as long as its hash. */
    public static KeyDigest of(Secret key, Kdf.Pbkdf2 kdf, KeyStretcher stretcher) throws ContainerException {
        return of(key, kdf, Hash.named(kdf.hash()).length(), stretcher);
    }

    private static KeyDigest of(Secret key, Kdf.Pbkdf2 kdf, int length, KeyStretcher stretcher)
            throws ContainerException {
        byte[] salt = Fields.random(Fields.SALT_LENGTH);
        return new KeyDigest(kdf, salt, stretcher.derive(kdf, key, salt, length).bytes());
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

    static void check(List<KeyDigest> digests, KeyStretcher stretcher) throws ContainerException {
        for (KeyDigest digest : digests) {
            stretcher.check(digest.kdf, "the volume key's digest");
        }
    }

    public static boolean anyMatches(List<KeyDigest> digests, Secret candidate, KeyStretcher stretcher)
            throws ContainerException {
        check(digests, stretcher);
        for (KeyDigest digest : digests) {
            try (Secret found = stretcher.derive(digest.kdf, candidate, digest.salt, digest.value.length)) {
                if (MessageDigest.isEqual(found.bytes(), digest.value)) {
                    return true;
                }
            }
        }
        return false;
    }
}
