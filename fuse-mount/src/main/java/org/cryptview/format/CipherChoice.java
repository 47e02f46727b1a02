package org.cryptview.format;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.cryptview.container.LuksOptions;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.sector.Authentication;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.UnsupportedException;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said about the cipher. What was left out is null.
 *
 * @param offset and {@code skip}, in units of 512 bytes
 */
public record CipherChoice(
        @Nullable String cipher,
        @Nullable Integer keyBits,
        @Nullable String hash,
        @Nullable Long offset,
        long skip,
        @Nullable Integer sectorSize,
        boolean largeIvs,
        @Nullable Integer generation) {
    public static final CipherChoice NONE = new CipherChoice(null, null, null, null, 0, null, false, null);

    public Optional<String> hashName() {
        return Optional.ofNullable(hash);
    }

    OptionalInt statedKeyBits() {
        return keyBits == null ? OptionalInt.empty() : OptionalInt.of(keyBits);
    }

    boolean isUsed() {
        return keyBits != null || saysMoreThanKeySize();
    }

    boolean saysMoreThanKeySize() {
        return hasPlainOptions() || Stream.of(cipher, hash, offset, sectorSize).anyMatch(Objects::nonNull);
    }

    private boolean hasPlainOptions() {
        return skip != 0 || largeIvs || generation != null;
    }

    /** With VeraCrypt, only the cipher and the hash can be chosen. */
    public void checkForTcrypt() throws UnsupportedException {
        if (hasPlainOptions() || Stream.of(keyBits, offset, sectorSize).anyMatch(Objects::nonNull)) {
            throw new UnsupportedException("--key-size, --offset and their like do not apply to a VeraCrypt volume");
        }
    }

    /** As in cryptsetup, the key size leaves out the MAC's own key. */
    public LuksOptions forLuks(Optional<String> integrity) throws UnsupportedException {
        if (hasPlainOptions()) {
            throw new UnsupportedException("--skip, --iv-large-sectors and --generation go only with --type plain");
        }
        LuksOptions options = new LuksOptions();
        Optional<Authentication> pair = integrity.map(check -> Authentication.of(Optional.ofNullable(cipher), check));
        if (pair.isPresent()) {
            options.cipher(pair.get().spec());
        } else if (cipher != null) {
            CipherSpec spec = CipherSpec.parse(cipher);
            if (spec.isCascade()) {
                throw new UnsupportedException("LUKS has no cascades of ciphers", "VeraCrypt has: add --type tcrypt");
            }
            options.cipher(spec);
        }
        if (keyBits != null) {
            options.keyLength(pair.isPresent() ? withMacKey(pair.get(), keyBits) : keyLength(keyBits));
        }
        if (hash != null) {
            options.hash(Hash.named(hash));
        }
        if (offset != null) {
            options.dataOffset(offset * SectorScheme.CLASSIC_SECTOR);
        }
        if (sectorSize != null) {
            options.sectorSize(sectorSize);
        }
        return options;
    }

    public DataGeometry forPlain() throws UnsupportedException {
        if (cipher == null || keyBits == null) {
            throw new UnsupportedException(
                    "a plain volume needs --cipher and --key-size: a wrong guess would give noise, and no error",
                    "cryptsetup used aes-cbc-essiv:sha256, 256 bits and --hash ripemd160 before version 2.7,"
                            + " and uses aes-xts-plain64, 256 bits and --hash sha256 since");
        }
        CipherSpec spec = CipherSpec.parse(cipher);
        spec.checkKeyLength(keyLength(keyBits));
        SectorScheme scheme = SectorScheme.of(spec, requireNonNullElse(sectorSize, SectorScheme.CLASSIC_SECTOR));
        if (generation != null) {
            scheme = scheme.withGeneration(generation);
        }
        if (skip % scheme.step() != 0) {
            throw new UnsupportedException("--skip must be a multiple of " + scheme.step() + " for this sector size");
        }
        return new DataGeometry(
                largeIvs ? scheme.countingWholeSectors() : scheme,
                keyLength(keyBits),
                requireNonNullElse(offset, 0L) * SectorScheme.CLASSIC_SECTOR,
                largeIvs ? skip / scheme.step() : skip);
    }

    /** As in cryptsetup, {@code --key-size} leaves the MAC's key out. */
    private static int withMacKey(Authentication pair, int bits) throws UnsupportedException {
        List<Integer> good = pair.spec().keyLengths().stream()
                .map(length -> (length - pair.macKeyLength()) * Byte.SIZE)
                .toList();
        if (!good.contains(bits)) {
            throw new UnsupportedException(pair.spec() + " cannot have a key of " + bits + " bits (it takes "
                    + good.stream().map(String::valueOf).collect(joining(", ")) + ")");
        }
        return keyLength(bits) + pair.macKeyLength();
    }

    private static int keyLength(int bits) throws UnsupportedException {
        if (bits == 0 || bits % Byte.SIZE != 0) {
            throw new UnsupportedException("--key-size is in bits, and " + bits + " is not a whole number of bytes");
        }
        return bits / Byte.SIZE;
    }
}
