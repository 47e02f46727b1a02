package org.cryptview.container;

import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.UnsupportedAlgorithmException;
import org.cryptview.crypto.kdf.Pbkdf2;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;

/** Runs key derivation functions, but refuses a cost that no real header has: a damaged one could ask for days. */
public final class KeyStretcher {
    /** A few minutes for a fast processor. */
    private static final long USUAL_WORK_LIMIT = 500_000_000;

    private final long workLimit;

    private KeyStretcher(long workLimit) {
        this.workLimit = workLimit;
    }

    /** One with the usual limits. */
    public static KeyStretcher standard() {
        return new KeyStretcher(USUAL_WORK_LIMIT);
    }

    /** The same with another limit on time, counted in iterations of PBKDF2. */
    public KeyStretcher withWorkLimit(long limit) {
        return new KeyStretcher(limit);
    }

    /**
     * Checks that {@link #derive} would run.
     *
     * @param owner whose function it is, for the message: "key slot 3"
     * @throws UnsupportedException if it is past a limit
     */
    public void check(Kdf kdf, String owner) throws ContainerException {
        if (kdf instanceof Kdf.Pbkdf2 pbkdf2) {
            checkTime(owner, "PBKDF2 iterations", pbkdf2.iterations(), workLimit);
            try {
                Hash.named(pbkdf2.hash());
            } catch (UnsupportedAlgorithmException e) {
                throw new UnsupportedException(owner + ": " + e.getMessage());
            }
        }
    }

    private static void checkTime(String owner, String field, long value, long limit) throws UnsupportedException {
        if (value > limit) {
            throw new UnsupportedException(
                    owner + " asks for " + value + " " + field + ", and the limit is " + limit,
                    "if that is meant, --no-kdf-limit lifts the limit");
        }
    }

    /** Derives a key of {@code length} bytes, after the same checks as {@link #check}. */
    public Secret derive(Kdf kdf, Secret passphrase, byte[] salt, int length) throws ContainerException {
        check(kdf, "the key slot");
        Kdf.Pbkdf2 pbkdf2 = (Kdf.Pbkdf2) kdf;
        return Pbkdf2.derive(Hash.named(pbkdf2.hash()), passphrase, salt, pbkdf2.iterations(), length);
    }
}
