package org.cryptview.container;

import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;

/** How hard a new key slot should be to guess. What is not set takes cryptsetup's default. */
public final class KdfRequest {
    private static final long FEWEST_ITERATIONS = 1000;
    private static final long LARGEST_COUNT = 0xffff_ffffL;

    /** The digest only tells a right key from a wrong one, so cryptsetup spends an eighth of a second on it. */
    private static final Duration DIGEST_TIME = Duration.ofMillis(125);

    private static final Duration USUAL_TIME = Duration.ofSeconds(2);
    private static final long FEWEST_PASSES = 4;
    private static final int MOST_LANES = 4;
    private static final long USUAL_MEMORY_KIB = 1 << 20;

    /** What Argon2 is measured with, and the least that a short time brings its memory down to. */
    private static final long PROBE_MEMORY_KIB = 64 << 10;

    private final Map<Hash, Long> rates = new EnumMap<>(Hash.class);
    private KeyStretcher stretcher;
    private Optional<KdfFunction> function = Optional.empty();
    private Optional<Hash> hash = Optional.empty();
    private OptionalLong memoryKiB = OptionalLong.empty();
    private int lanes = MOST_LANES;
    private Duration time = USUAL_TIME;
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

    /** Sets the function. */
    public KdfRequest function(KdfFunction chosen) {
        function = Optional.of(chosen);
        return this;
    }

    /** Sets the hash of a LUKS2 slot, which is otherwise that of the header. */
    public KdfRequest hash(Hash slotHash) {
        hash = Optional.of(slotHash);
        return this;
    }

    /** The hash for a slot, given the header's. */
    public Hash hashOr(Hash headers) {
        return hash.orElse(headers);
    }

    /** Sets the most memory for Argon2. Less is taken if four passes over it would take too long. */
    public KdfRequest memory(long kibibytes) {
        memoryKiB = OptionalLong.of(kibibytes);
        return this;
    }

    /** Sets Argon2's lanes. As in cryptsetup, there are no more than four, nor than processors. */
    public KdfRequest lanes(int count) {
        lanes = count;
        return this;
    }

    /**
     * The name of the function for a VeraCrypt header: that of a hash for PBKDF2, or "argon2id".
     *
     * @param usual the one to take if none is asked for
     * @throws UnsupportedException if a cost is asked for, since only the PIM can set that
     */
    public String forVeraCrypt(String usual) throws UnsupportedException {
        if (forcedIterations != 0 || memoryKiB.isPresent() || lanes != MOST_LANES || !time.equals(USUAL_TIME)) {
            throw new UnsupportedException(
                    "only the PIM sets the cost of a VeraCrypt header, so --iter-time and --pbkdf-... do not apply");
        }
        if (function.orElse(KdfFunction.PBKDF2) == KdfFunction.PBKDF2) {
            return hash.map(Hash::toString)
                    .orElse(function.isPresent() && usual.startsWith("argon2") ? Hash.SHA512.toString() : usual);
        }
        if (hash.isPresent()) {
            throw new UnsupportedException("Argon2 has a hash of its own, so --hash does not apply");
        }
        return function.get().toString();
    }

    /** Has another stretcher derive it, such as one with a PIM. */
    public KdfRequest stretcher(KeyStretcher other) {
        stretcher = other;
        return this;
    }

    /** What runs the function. */
    public KeyStretcher stretcher() {
        return stretcher;
    }

    /** The function for a LUKS2 slot whose key has {@code keyLength} bytes. Measures this machine unless told the cost. */
    public Kdf forSlot(Hash slotHash, int keyLength) throws ContainerException {
        KdfFunction chosen = function.orElse(KdfFunction.ARGON2ID);
        return chosen == KdfFunction.PBKDF2 ? pbkdf2ForSlot(slotHash, keyLength) : argon2(chosen.toString());
    }

    /** The same for LUKS1, which has only PBKDF2 and one hash for all slots. */
    public Kdf.Pbkdf2 pbkdf2ForSlot(Hash slotHash, int keyLength) throws ContainerException {
        if (function.orElse(KdfFunction.PBKDF2) != KdfFunction.PBKDF2 || hashOr(slotHash) != slotHash) {
            throw new UnsupportedException("this LUKS1 header has only pbkdf2 with " + slotHash);
        }
        if (forcedIterations == 0) {
            return measured(slotHash, keyLength, time);
        }
        checkRange("PBKDF2 iterations", forcedIterations, FEWEST_ITERATIONS, LARGEST_COUNT);
        return new Kdf.Pbkdf2(slotHash.toString(), forcedIterations);
    }

    /** The time goes into memory first, and into more passes only once that is at its most. */
    private Kdf argon2(String name) throws ContainerException {
        long most = memoryKiB.isPresent()
                ? memoryKiB.getAsLong()
                : Math.max(PROBE_MEMORY_KIB, Math.min(USUAL_MEMORY_KIB, stretcher.memoryAvailableKiB() * 2 / 3));
        checkRange("Argon2's memory in KiB", most, 32, KeyStretcher.MOST_MEMORY_KIB);
        checkRange("Argon2's lanes", lanes, 1, Integer.MAX_VALUE);
        int used = Math.min(Math.min(lanes, MOST_LANES), Runtime.getRuntime().availableProcessors());
        if (forcedIterations != 0) {
            checkRange("Argon2 iterations", forcedIterations, FEWEST_PASSES, Integer.MAX_VALUE);
            return new Kdf.MemoryHard(name, forcedIterations, most, used);
        }
        long least = Math.min(most, PROBE_MEMORY_KIB);
        long fastest = Long.MAX_VALUE;
        for (int run = 0; run < 3; run++) {
            long start = System.nanoTime();
            stretcher
                    .derive(
                            new Kdf.MemoryHard(name, FEWEST_PASSES, least, used),
                            Secret.adopt(new byte[8]),
                            new byte[32],
                            32)
                    .close();
            fastest = Math.min(fastest, System.nanoTime() - start);
        }
        long work = (long) ((double) time.toNanos() / fastest * FEWEST_PASSES * least);
        long memory = Math.max(least, Math.min(most, work / FEWEST_PASSES));
        return new Kdf.MemoryHard(name, Math.max(FEWEST_PASSES, work / memory), memory, used);
    }

    /** The function for a new volume key's digest. */
    public Kdf.Pbkdf2 forDigest(Hash digestHash) {
        return forcedIterations == 0
                ? measured(digestHash, digestHash.length(), Collections.min(List.of(time, DIGEST_TIME)))
                : new Kdf.Pbkdf2(digestHash.toString(), FEWEST_ITERATIONS);
    }

    /** Each digest's worth of the key takes the same time, so a hash is measured only once. */
    private Kdf.Pbkdf2 measured(Hash hash, int length, Duration time) {
        long rate = rates.computeIfAbsent(hash, stretcher::pbkdf2IterationsPerSecond);
        int blocks = (length + hash.length() - 1) / hash.length();
        long iterations = (long) (rate * (time.toMillis() / 1000.0) / blocks);
        return new Kdf.Pbkdf2(hash.toString(), Math.max(FEWEST_ITERATIONS, Math.min(LARGEST_COUNT, iterations)));
    }

    private static void checkRange(String what, long value, long least, long most) throws UnsupportedException {
        if (value < least || value > most) {
            throw new UnsupportedException(what + " must be from " + least + " to " + most + ", not " + value);
        }
    }
}
