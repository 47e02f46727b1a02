package org.cryptview.container;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.kdf.Pbkdf2;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;

/** How hard a new key slot should be to guess. What is not set takes cryptsetup's default. */
public final class KdfRequest {
    private static final long FEWEST_ITERATIONS = 1000;
    private static final long LARGEST_COUNT = 0xffff_ffffL;

    /** The digest only tells a right key from a wrong one, so cryptsetup spends an eighth of a second on it. */
    private static final Duration DIGEST_TIME = Duration.ofMillis(125);

    private final KeyStretcher stretcher;
    private Duration time = Duration.ofSeconds(2);
    private long forcedIterations;

    /** A request with all defaults, whose slot {@code stretcher} will derive. */
    public KdfRequest(KeyStretcher stretcher) {
        this.stretcher = stretcher;
    }

    /** Sets how long unlocking should take on this machine. */
    public KdfRequest time(Duration unlocking) {
        time = unlocking;
        return this;
    }

    /** Sets the number of iterations, so that nothing is measured. */
    public KdfRequest iterations(long count) {
        forcedIterations = count;
        return this;
    }

    /** What runs the function. */
    public KeyStretcher stretcher() {
        return stretcher;
    }

    /** PBKDF2 for a slot whose key has {@code keyLength} bytes. Measures this machine unless told the cost. */
    public Kdf.Pbkdf2 pbkdf2ForSlot(Hash hash, int keyLength) throws ContainerException {
        if (forcedIterations == 0) {
            return measured(hash, keyLength, time);
        }
        checkRange("PBKDF2 iterations", forcedIterations, FEWEST_ITERATIONS, LARGEST_COUNT);
        return new Kdf.Pbkdf2(hash.toString(), forcedIterations);
    }

    /** The function for a new volume key's digest. */
    public Kdf.Pbkdf2 forDigest(Hash hash) {
        return forcedIterations == 0
                ? measured(hash, hash.length(), Collections.min(List.of(time, DIGEST_TIME)))
                : new Kdf.Pbkdf2(hash.toString(), FEWEST_ITERATIONS);
    }

    private static Kdf.Pbkdf2 measured(Hash hash, int length, Duration time) {
        long iterations = (long) (Pbkdf2.iterationsPerSecond(hash, length) * (time.toMillis() / 1000.0));
        return new Kdf.Pbkdf2(hash.toString(), Math.max(FEWEST_ITERATIONS, Math.min(LARGEST_COUNT, iterations)));
    }

    private static void checkRange(String what, long value, long least, long most) throws UnsupportedException {
        if (value < least || value > most) {
            throw new UnsupportedException(what + " must be from " + least + " to " + most + ", not " + value);
        }
    }
}
