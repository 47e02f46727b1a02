package org.cryptview.options;

import static java.util.Objects.requireNonNullElse;

import java.util.Iterator;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.cryptview.container.LuksOptions;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.UnsupportedException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the data is encrypted: for a new container, and for a plain volume, which has no header to say it. */
public final class CipherOptions {
    @Option(
            names = {"-c", "--cipher"},
            paramLabel = "SPEC",
            completionCandidates = Examples.class,
            description = "As dm-crypt names it. New LUKS containers default to aes-xts-plain64.")
    private @Nullable String cipher;

    @Option(
            names = {"-s", "--key-size"},
            paramLabel = "BITS",
            converter = Converters.SmallCount.class,
            description =
                    "The size of the volume key. With --volume-key-file, LUKS2 needs it when no key slot is left.")
    private @Nullable Integer keyBits;

    @Option(
            names = "--hash",
            paramLabel = "NAME",
            description = "For a new LUKS header (default: sha256), or to make a plain volume's key from a passphrase.")
    private @Nullable String hash;

    @Option(
            names = "--offset",
            paramLabel = "SECTORS",
            converter = Converters.Count.class,
            description = "Where the data begins, in units of 512 bytes.")
    private @Nullable Long offset;

    @Option(
            names = "--skip",
            paramLabel = "SECTORS",
            converter = Converters.Count.class,
            description = "Plain volumes: the number of the first sector, in units of 512 bytes.")
    private long skip;

    @Option(
            names = "--sector-size",
            paramLabel = "BYTES",
            converter = Converters.SmallCount.class,
            description = "The unit of encryption.")
    private @Nullable Integer sectorSize;

    @Option(names = "--iv-large-sectors", description = "Plain volumes: count whole sectors for IVs.")
    private boolean largeIvs;

    @Option(
            names = "--generation",
            paramLabel = "N",
            converter = Converters.SmallCount.class,
            description =
                    "Plain volumes: a number from 0 to 65535 that makes every sector differ from that of any other.")
    private @Nullable Integer generation;

    /** What a shell offers for {@code --cipher}. */
    static final class Examples implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return CipherSpec.examples().stream().map(CipherSpec::toString).iterator();
        }
    }

    Optional<String> hash() {
        return Optional.ofNullable(hash);
    }

    OptionalInt keyBits() {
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

    LuksOptions forLuks() throws UnsupportedException {
        if (hasPlainOptions()) {
            throw new UnsupportedException("--skip, --iv-large-sectors and --generation go only with --type plain");
        }
        LuksOptions options = new LuksOptions();
        if (cipher != null) {
            options.cipher(CipherSpec.parse(cipher));
        }
        if (keyBits != null) {
            options.keyLength(keyLength(keyBits));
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

    Geometry forPlain() throws UnsupportedException {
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
        return new Geometry(
                largeIvs ? scheme.countingWholeSectors() : scheme,
                keyLength(keyBits),
                requireNonNullElse(offset, 0L) * SectorScheme.CLASSIC_SECTOR,
                largeIvs ? skip / scheme.step() : skip);
    }

    private static int keyLength(int bits) throws UnsupportedException {
        if (bits == 0 || bits % Byte.SIZE != 0) {
            throw new UnsupportedException("--key-size is in bits, and " + bits + " is not a whole number of bytes");
        }
        return bits / Byte.SIZE;
    }
}
