package org.cryptview.crypto.kdf;

import java.util.Locale;
import org.cryptview.crypto.Secret;

/** An implementation of Argon2, version 1.3 (RFC 9106). */
public interface Argon2 {
    /** BouncyCastle's, which needs no native code. It runs on one thread, in the Java heap. */
    static Argon2 portable() {
        return new BouncyCastleArgon2();
    }

    /** The variants that LUKS2 uses. */
    enum Variant {
        /** Its memory accesses do not depend on the password. */
        ARGON2I,
        /** Half of them do, which makes it harder to speed up. */
        ARGON2ID;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** What a derivation costs. */
    record Cost(Variant variant, int passes, int memoryKiB, int lanes) {}

    /**
     * Derives {@code length} bytes.
     *
     * @throws OutOfMemoryError if the memory cannot be had after all
     */
    Secret derive(Cost cost, Secret password, byte[] salt, int length);

    /** The most memory, in bytes, that a cost can ask for here. */
    long memoryAvailable();
}
