package org.cryptview.options;

import java.util.Iterator;
import org.cryptview.access.CipherChoice;
import org.cryptview.crypto.sector.CipherSpec;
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

    public CipherChoice choice() {
        return new CipherChoice(cipher, keyBits, hash, offset, skip, sectorSize, largeIvs, generation);
    }
}
