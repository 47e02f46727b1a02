package org.cryptview.container;

import java.util.OptionalInt;
import java.util.stream.Stream;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.UnsupportedAlgorithmException;
import org.cryptview.crypto.kdf.Argon2;
import org.cryptview.crypto.kdf.Pbkdf2;
import org.cryptview.error.ContainerException;
import org.cryptview.error.NotEnoughMemoryException;
import org.cryptview.error.UnsupportedException;

/** Runs key derivation functions, but refuses a cost that no real header has: a damaged one could ask for days. */
public final class KeyStretcher {
    /** 4 GiB, which is cryptsetup's limit too. */
    static final long MOST_MEMORY_KIB = 4L << 20;

    private static final int MOST_LANES = 64;
    private static final int LARGEST_PIM = 2_147_468;

    /** A few minutes for a fast processor. */
    private static final long USUAL_WORK_LIMIT = 500_000_000;

    private final long workLimit;
    private final Argon2 argon2;
    private final Accelerator accelerator;

    private final OptionalInt pim;

    private KeyStretcher(long workLimit, Argon2 argon2, Accelerator accelerator, OptionalInt pim) {
        this.pim = pim;
        this.accelerator = accelerator;
        this.workLimit = workLimit;
        this.argon2 = argon2;
    }

    /** One with the usual limits, in plain Java. */
    public static KeyStretcher standard() {
        return new KeyStretcher(USUAL_WORK_LIMIT, Argon2.portable(), Accelerator.NONE, OptionalInt.empty());
    }

    /** The same with another limit on time: on PBKDF2's iterations, and on Argon2's passes times its KiB. */
    public KeyStretcher withWorkLimit(long limit) {
        return new KeyStretcher(limit, argon2, accelerator, pim);
    }

    /** The same with another implementation of Argon2. */
    public KeyStretcher with(Argon2 implementation) {
        return new KeyStretcher(workLimit, implementation, accelerator, pim);
    }

    /** The same with faster code for PBKDF2. */
    public KeyStretcher accelerated(Accelerator faster) {
        return new KeyStretcher(workLimit, argon2, faster, pim);
    }

    /**
     * The same with VeraCrypt's PIM: a secret number that sets the cost, since no header does. 0 is the default cost.
     *
     * @throws UnsupportedException if it is past VeraCrypt's limit
     */
    public KeyStretcher withPim(int number) throws UnsupportedException {
        if (number < 0 || number > LARGEST_PIM) {
            throw new UnsupportedException("a PIM is from 0 to " + LARGEST_PIM);
        }
        return new KeyStretcher(workLimit, argon2, accelerator, OptionalInt.of(number));
    }

    /** The PIM, if one was given. */
    public OptionalInt pim() {
        return pim;
    }

    long pbkdf2IterationsPerSecond(Hash hash) {
        return Pbkdf2.iterationsPerSecond(hash, hash.length(), accelerator);
    }

    /**
     * Checks that {@link #derive} would run.
     *
     * @param owner whose function it is, for the message: "key slot 3"
     * @throws UnsupportedException if it is past a limit
     * @throws NotEnoughMemoryException if it is within them, but too much for this machine
     */
    public void check(Kdf kdf, String owner) throws ContainerException {
        try {
            if (kdf instanceof Kdf.Pbkdf2 pbkdf2) {
                checkWork(owner, pbkdf2.iterations(), "PBKDF2 iterations");
                Hash.named(pbkdf2.hash());
            } else {
                check((Kdf.MemoryHard) kdf, owner);
            }
        } catch (UnsupportedAlgorithmException e) {
            throw new UnsupportedException(owner + ": " + e.getMessage());
        }
    }

    private void check(Kdf.MemoryHard kdf, String owner) throws ContainerException {
        variant(kdf);
        if (kdf.memoryKiB() > MOST_MEMORY_KIB) {
            throw new UnsupportedException(
                    owner + " asks for " + kdf.memoryKiB() + " KiB of memory, and the limit is 4 GiB");
        }
        if (kdf.lanes() > MOST_LANES || kdf.passes() > Integer.MAX_VALUE || kdf.memoryKiB() < 8 * kdf.lanes()) {
            throw new UnsupportedException(owner + " asks for " + kdf.passes() + " passes in " + kdf.lanes()
                    + " lanes; the limits are 2^31 - 1 passes and " + MOST_LANES + " lanes of at least 8 KiB");
        }
        checkWork(owner, kdf.passes() * kdf.memoryKiB(), "KiB of Argon2 passes");
        if (kdf.memoryKiB() > memoryAvailableKiB()) {
            throw notEnoughMemory(kdf, owner, "only " + (memoryAvailableKiB() >> 10) + " MiB can be had");
        }
    }

    long memoryAvailableKiB() {
        return argon2.memoryAvailable() >> 10;
    }

    /** Derives a key of {@code length} bytes, after the same checks as {@link #check}. */
    public Secret derive(Kdf kdf, Secret passphrase, byte[] salt, int length) throws ContainerException {
        check(kdf, "the key slot");
        if (kdf instanceof Kdf.Pbkdf2 pbkdf2) {
            return Pbkdf2.derive(Hash.named(pbkdf2.hash()), passphrase, salt, pbkdf2.iterations(), length, accelerator);
        }
        Kdf.MemoryHard hard = (Kdf.MemoryHard) kdf;
        try {
            Argon2.Cost cost =
                    new Argon2.Cost(variant(hard), (int) hard.passes(), (int) hard.memoryKiB(), (int) hard.lanes());
            return argon2.derive(cost, passphrase, salt, length);
        } catch (OutOfMemoryError e) {
            throw notEnoughMemory(hard, "the key slot", "the system refused that");
        }
    }

    private static Argon2.Variant variant(Kdf kdf) {
        return Stream.of(Argon2.Variant.values())
                .filter(variant -> variant.toString().equals(kdf.name()))
                .findFirst()
                .orElseThrow(() ->
                        new UnsupportedAlgorithmException("key derivation function", kdf.name(), KdfFunction.values()));
    }

    private void checkWork(String owner, long work, String unit) throws UnsupportedException {
        if (work > workLimit) {
            throw new UnsupportedException(
                    owner + " asks for " + work + " " + unit + ", and the limit is " + workLimit,
                    "if that is meant, --no-kdf-limit lifts the limit");
        }
    }

    private static NotEnoughMemoryException notEnoughMemory(Kdf.MemoryHard kdf, String owner, String why) {
        long mebibytes = (kdf.memoryKiB() + 1023) >> 10;
        return new NotEnoughMemoryException(
                "not enough memory: " + owner + " needs " + mebibytes + " MiB, and " + why,
                "allow about " + (mebibytes * 13 / 10 + 100)
                        + " MiB in all, or use a key made with a lower --pbkdf-memory");
    }
}
