package org.cryptview.encryption;

import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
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

    public boolean saysMoreThanKeySize() {
        return choosesSectorNumbers()
                || Stream.of(cipher, hash, offset, sectorSize).anyMatch(Objects::nonNull);
    }

    /** Whether it says how sectors are numbered for their IVs. */
    public boolean choosesSectorNumbers() {
        return skip != 0 || largeIvs || generation != null;
    }

    /** Bytes, of a value of {@code --key-size}. */
    public static int keyLength(int bits) throws UnsupportedException {
        if (bits == 0 || bits % Byte.SIZE != 0) {
            throw new UnsupportedException("--key-size is in bits, and " + bits + " is not a whole number of bytes");
        }
        return bits / Byte.SIZE;
    }
}
