package org.cryptview.os.accelerator;

import static java.util.Objects.requireNonNullElse;

import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.ffi.NativeLibraries;
import org.cryptview.integrity.Sectors;

/** libgcrypt, where that is installed. */
public final class GcryptAccelerator implements Accelerator {
    private static final String AES = "aes";

    /** Its numbers for the ciphers that it has faster code for, by the bits of their keys. */
    private static final Map<String, Integer> CIPHERS = Map.ofEntries(
            Map.entry("aes128", 7),
            Map.entry("aes192", 8),
            Map.entry("aes256", 9),
            Map.entry("twofish128", 303),
            Map.entry("twofish256", 10),
            Map.entry("serpent128", 304),
            Map.entry("serpent192", 305),
            Map.entry("serpent256", 306),
            Map.entry("camellia128", 310),
            Map.entry("camellia192", 311),
            Map.entry("camellia256", 312),
            Map.entry("sm4128", 318));

    /** HotSpot has assembly code for these, and our HMAC spares each round a part of the work. */
    private static final Set<Hash> FASTER_IN_JAVA = System.getProperty("os.arch")
                    .matches("amd64|x86_64")
            ? EnumSet.of(
                    Hash.SHA1, Hash.SHA224, Hash.SHA256, Hash.SHA384, Hash.SHA512, Hash.SHA512_224, Hash.SHA512_256)
            : EnumSet.of(Hash.SHA1, Hash.SHA224, Hash.SHA256);

    /** From this size on, a call for each sector costs less than copying the sectors to the JDK and back. */
    private static final int LARGE_SECTOR = 2048;

    private final boolean everywhere;

    /** Set up by the class loader, on first use. */
    private static final class Installed {
        static final Optional<LibGcrypt> LIBRARY = isAllowed() ? load() : Optional.empty();

        private static Optional<LibGcrypt> load() {
            try {
                return LibGcrypt.load(NativeLibraries.fileNames("libgcrypt", 20));
            } catch (LinkageError noNativeCode) {
                return Optional.empty();
            }
        }
    }

    private GcryptAccelerator(boolean everywhere) {
        this.everywhere = everywhere;
    }

    /** A variable leaves all cryptography to Java. */
    static boolean isAllowed() {
        return List.of("", "0").contains(requireNonNullElse(System.getenv("CRYPTVIEW_NO_NATIVE_CRYPTO"), ""));
    }

    /** It declines what Java does faster on this machine, once the JIT has compiled that. */
    public static Accelerator whereFaster() {
        return new GcryptAccelerator(false);
    }

    /** It takes all that it can. One pass over an image is over before compiling would pay. */
    public static Accelerator everywhere() {
        return new GcryptAccelerator(true);
    }

    @Override
    public Optional<Blocks> blocks(String cipher, Secret key) {
        Integer algorithm = CIPHERS.get(cipher + key.length() * Byte.SIZE);
        return algorithm == null || (cipher.equals(AES) && !everywhere && JdkAesSpeed.IS_BULK)
                ? Optional.empty()
                : Installed.LIBRARY.flatMap(gcrypt -> GcryptBlocks.open(gcrypt, algorithm, key));
    }

    /** For any cipher but AES, its XTS takes one block at a time. */
    @Override
    public Optional<Sectors> xts(String cipher, Secret key, int sectorSize) {
        Integer algorithm = CIPHERS.get(cipher + key.length() / 2 * Byte.SIZE);
        if (algorithm == null
                || !cipher.equals(AES)
                || (!everywhere && sectorSize < LARGE_SECTOR && JdkAesSpeed.IS_BULK)) {
            return Optional.empty();
        }
        return Installed.LIBRARY.flatMap(gcrypt -> gcrypt.open(algorithm, LibGcrypt.MODE_XTS, key).stream()
                .<Sectors>mapToObj(handle -> new GcryptXts(gcrypt, handle, sectorSize))
                .findFirst());
    }

    @Override
    public Optional<Secret> pbkdf2(Hash hash, Secret password, byte[] salt, long iterations, int length) {
        return !everywhere && FASTER_IN_JAVA.contains(hash)
                ? Optional.empty()
                : Installed.LIBRARY.flatMap(
                        gcrypt -> gcrypt.pbkdf2(numberOf(hash), password, salt, iterations, length));
    }

    private static int numberOf(Hash hash) {
        return switch (hash) {
            case SHA1 -> 2;
            case RIPEMD160 -> 3;
            case SHA256 -> 8;
            case SHA384 -> 9;
            case SHA512 -> 10;
            case SHA224 -> 11;
            case WHIRLPOOL -> 305;
            case STRIBOG256 -> 309;
            case STRIBOG512 -> 310;
            case SHA3_224 -> 312;
            case SHA3_256 -> 313;
            case SHA3_384 -> 314;
            case SHA3_512 -> 315;
            case BLAKE2B_512 -> 318;
            case BLAKE2B_384 -> 319;
            case BLAKE2B_256 -> 320;
            case BLAKE2B_160 -> 321;
            case BLAKE2S_256 -> 322;
            case BLAKE2S_224 -> 323;
            case BLAKE2S_160 -> 324;
            case BLAKE2S_128 -> 325;
            case SM3 -> 326;
            case SHA512_256 -> 327;
            case SHA512_224 -> 328;
        };
    }
}
