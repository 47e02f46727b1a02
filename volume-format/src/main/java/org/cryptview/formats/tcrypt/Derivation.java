package org.cryptview.formats.tcrypt;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.Stream;
import org.cryptview.container.Kdf;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeyStretcher;
import org.cryptview.crypto.Secret;
import org.cryptview.error.ContainerException;
import org.cryptview.error.NotEnoughMemoryException;
import org.cryptview.error.UnsupportedException;

/**
 * One way from a secret to a header's key. No header says which is its own, so all are tried.
 *
 * @param name that of PBKDF2's hash, or "argon2id"
 */
record Derivation(String name, Kdf kdf, boolean isTrueCrypt, int pim) {
    /** What the longest cascade takes. Argon2's output depends on its length, so that is always asked for this much. */
    static final int LENGTH = 192;

    static final String USUAL = "sha512";
    static final String ARGON2 = "argon2id";

    /** The likely and cheap first. */
    static final List<String> VERACRYPT =
            List.of(USUAL, "sha256", "blake2s-256", ARGON2, "whirlpool", "ripemd160", "stribog512");

    /** Above this PIM, Argon2 has all its 1 GiB, and each step adds a pass. */
    private static final int LAST_MEMORY_STEP = 31;

    private static final int USUAL_ARGON2_PIM = 12;

    /** A PIM rules TrueCrypt out. */
    static List<Derivation> all(int pim, boolean system) {
        Stream<Derivation> old = pim != 0
                ? Stream.empty()
                : system
                        ? Stream.of(trueCrypt("ripemd160", 1000))
                        : Stream.of(
                                trueCrypt("ripemd160", 2000),
                                trueCrypt("sha512", 1000),
                                trueCrypt("whirlpool", 1000),
                                trueCrypt("sha1", 2000));
        return Stream.concat(old, VERACRYPT.stream().map(name -> veraCrypt(name, pim, system)))
                .toList();
    }

    private static Derivation trueCrypt(String hash, long rounds) {
        return new Derivation(hash, new Kdf.Pbkdf2(hash, rounds), true, 0);
    }

    static Derivation veraCrypt(String name, int pim, boolean system) {
        return new Derivation(
                name,
                name.equals(ARGON2)
                        ? argon2(pim == 0 ? USUAL_ARGON2_PIM : pim)
                        : new Kdf.Pbkdf2(name, rounds(name, pim, system)),
                false,
                pim);
    }

    private static long rounds(String hash, int pim, boolean system) {
        boolean booting = system && !hash.equals("sha512") && !hash.equals("whirlpool");
        if (pim != 0) {
            return booting ? 2048L * pim : 15_000 + 1000L * pim;
        }
        if (hash.equals("ripemd160")) {
            return booting ? 327_661 : 655_331;
        }
        return booting ? 200_000 : 500_000;
    }

    private static Kdf.MemoryHard argon2(int pim) {
        long passes = pim <= LAST_MEMORY_STEP ? 3 + (pim - 1) / 3 : pim - 18;
        return new Kdf.MemoryHard(ARGON2, passes, (32 + 32L * Math.min(pim, LAST_MEMORY_STEP)) << 10, 1);
    }

    static boolean isCheaperThanDefault(Kdf function) {
        return function instanceof Kdf.MemoryHard given
                ? given.memoryKiB() < argon2(USUAL_ARGON2_PIM).memoryKiB()
                : ((Kdf.Pbkdf2) function).iterations() < rounds(USUAL, 0, false);
    }

    /** Whether it takes many times as long as all the others together. */
    boolean isVeryCostly() {
        return name.equals(ARGON2) && pim > LAST_MEMORY_STEP;
    }

    /** What replaces it in a new header. A TrueCrypt volume stays one. */
    Derivation changedBy(KdfRequest request) throws UnsupportedException {
        String wanted = request.forVeraCrypt(name);
        int newPim = request.stretcher().pim().orElse(pim);
        if (isTrueCrypt && newPim != 0) {
            throw new UnsupportedException("a TrueCrypt volume has no PIM");
        }
        if (pim != 0 && request.stretcher().pim().isEmpty() && wanted.equals(ARGON2) != name.equals(ARGON2)) {
            throw new UnsupportedException(
                    "the same PIM means quite another cost to " + wanted + " than to " + name,
                    "give the new one with --new-veracrypt-pim; 0 is the default cost");
        }
        // VeraCrypt has dropped RIPEMD-160, and TrueCrypt SHA-1, so only a volume that has one keeps it.
        List<Derivation> choices = all(newPim, false).stream()
                .filter(other -> other.isTrueCrypt == isTrueCrypt)
                .filter(other -> other.name.equals(name) || !other.name.equals(isTrueCrypt ? "sha1" : "ripemd160"))
                .toList();
        return choices.stream()
                .filter(other -> other.name.equals(wanted))
                .findFirst()
                .orElseThrow(() -> new UnsupportedException(
                        (isTrueCrypt ? "TrueCrypt" : "VeraCrypt") + " does not make headers with " + wanted,
                        "it has " + choices.stream().map(Derivation::name).collect(joining(", "))));
    }

    void check(KeyStretcher stretcher) throws ContainerException {
        try {
            stretcher.check(kdf, name);
        } catch (NotEnoughMemoryException e) {
            // The usual hint is about key slots.
            throw new NotEnoughMemoryException(
                    String.valueOf(e.getMessage()),
                    "allow more memory; if the volume is known to use another function, name that with --hash");
        }
    }

    Secret derive(Secret secret, byte[] salt, int length, KeyStretcher stretcher) throws ContainerException {
        check(stretcher);
        return stretcher.derive(kdf, secret, salt, length);
    }
}
