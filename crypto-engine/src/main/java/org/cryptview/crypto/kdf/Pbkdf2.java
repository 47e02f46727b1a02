package org.cryptview.crypto.kdf;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;

/**
 * PBKDF2 with HMAC (RFC 8018, section 5.2).
 *
 * <p>The JDK's own takes only text, and hashes the padded key again in every round, which halves its rate.
 */
public final class Pbkdf2 {
    /** Longer than the JIT takes for its next step, even on a busy machine. */
    private static final Duration SETTLING_TIME = Duration.ofMillis(700);

    private static final int PROBE_ITERATIONS = 10_000;

    private Pbkdf2() {}

    /** Derives {@code length} bytes. The password may be any bytes, or none. */
    public static Secret derive(Hash hash, Secret password, byte[] salt, long iterations, int length) {
        return derive(hash, password, salt, iterations, length, Accelerator.NONE);
    }

    /** The same with faster code, if that has the hash. */
    public static Secret derive(
            Hash hash, Secret password, byte[] salt, long iterations, int length, Accelerator accelerator) {
        if (iterations < 1) {
            throw new IllegalArgumentException("PBKDF2 needs at least one iteration, not " + iterations);
        }
        return accelerator
                .pbkdf2(hash, password, salt, iterations, length)
                .orElseGet(() -> inJava(hash, password, salt, iterations, length));
    }

    private static Secret inJava(Hash hash, Secret password, byte[] salt, long iterations, int length) {
        byte[] key = new byte[length];
        try (Hmac hmac = new Hmac(hash, password);
                Secret round = Secret.adopt(new byte[hash.length()])) {
            byte[] u = round.bytes();
            for (int at = 0; at < length; at += u.length) {
                int take = Math.min(u.length, length - at);
                byte[] first = ByteBuffer.allocate(salt.length + Integer.BYTES)
                        .put(salt)
                        .putInt(at / u.length + 1)
                        .array();
                for (long i = 0; i < iterations; i++) {
                    hmac.compute(i == 0 ? first : u, u);
                    for (int j = 0; j < take; j++) {
                        key[at + j] ^= u[j];
                    }
                }
            }
        }
        return Secret.adopt(key);
    }

    /**
     * Measures the iterations a second that this machine does for a key of {@code length} bytes.
     *
     * <p>It is the best of many short runs, which go on until they have stopped getting faster. To count the JIT's
     * warm-up would make key slots weak.
     */
    public static long iterationsPerSecond(Hash hash, int length) {
        return iterationsPerSecond(hash, length, Accelerator.NONE);
    }

    /** The same with faster code, if that has the hash. */
    public static long iterationsPerSecond(Hash hash, int length, Accelerator accelerator) {
        long fastest = Long.MAX_VALUE;
        long deadline = System.nanoTime() + SETTLING_TIME.toNanos();
        try (Secret password = Secret.adopt(new byte[16])) {
            do {
                long start = System.nanoTime();
                derive(hash, password, new byte[32], PROBE_ITERATIONS, length, accelerator)
                        .close();
                long took = System.nanoTime() - start;
                if (took < fastest - fastest / 5) {
                    deadline = System.nanoTime() + SETTLING_TIME.toNanos();
                }
                fastest = Math.min(fastest, took);
            } while (System.nanoTime() - deadline < 0);
        }
        return PROBE_ITERATIONS * TimeUnit.SECONDS.toNanos(1) / Math.max(1, fastest);
    }
}
