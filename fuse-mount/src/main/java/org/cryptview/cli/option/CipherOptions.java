package org.cryptview.cli.option;

import java.util.Iterator;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.encryption.CipherChoice;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the data is encrypted: for a new container, and for a volume that has no header to say it. */
@HelpHeading(value = "Plain volumes", order = 7, whenCreating = "Cipher")
public final class CipherOptions {
    @Option(
            names = {"-c", "--cipher"},
            paramLabel = "SPEC",
            completionCandidates = Examples.class,
            description = {
                "Plain volumes: the cipher, as dm-crypt names it.",
                "VeraCrypt: try only ciphers with this in their name.",
                "New containers: the cipher (default: aes-xts-plain64)."
            })
    private @Nullable String cipher;

    @Option(
            names = {"-s", "--key-size"},
            paramLabel = "BITS",
            description =
                    "The size of the volume key. With --volume-key-file, LUKS2 needs it when no key slot is left.")
    private @Nullable Integer keyBits;

    @Option(
            names = "--hash",
            paramLabel = "NAME",
            description = {
                "Plain volumes: makes the key from a passphrase.",
                "VeraCrypt: try only this hash.",
                "New containers: for the header (default: sha256, and sha512 for VeraCrypt)."
            })
    private @Nullable String hash;

    @Option(
            names = "--offset",
            paramLabel = "SECTORS",
            description = {
                "Plain volumes: where the data begins, in units of 512 bytes.",
                "New containers: where the data begins, in units of 512 bytes (default: after the header)."
            })
    private @Nullable Long offset;

    @Option(
            names = "--skip",
            paramLabel = "SECTORS",
            description = "Plain volumes: the number of the first sector, in units of 512 bytes.")
    private long skip;

    @Option(
            names = "--sector-size",
            paramLabel = "BYTES",
            description = {
                "Plain volumes: the unit of encryption.",
                "New containers: the unit of encryption (default: 4096 for LUKS2 in a file)."
            })
    private @Nullable Integer sectorSize;

    @Option(names = "--iv-large-sectors", description = "Plain volumes: count whole sectors for IVs.")
    private boolean largeIvs;

    @Option(
            names = "--generation",
            paramLabel = "N",
            description =
                    "Plain volumes: a number from 0 to 65535 that makes every sector differ from that of any other.")
    private @Nullable Integer generation;

    /** What a shell offers for {@code --cipher}. */
    public static final class Examples implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return CipherSpec.examples().stream().map(CipherSpec::toString).iterator();
        }
    }

    public CipherChoice choice() {
        return new CipherChoice(cipher, keyBits, hash, offset, skip, sectorSize, largeIvs, generation);
    }
}
