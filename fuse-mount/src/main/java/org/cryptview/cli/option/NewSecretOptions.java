package org.cryptview.cli.option;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeyStretcher;
import org.cryptview.crypto.Hash;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.ContainerLocation;
import org.cryptview.user.secret.Factors;
import org.cryptview.user.secret.SecretSource;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The passphrase that {@code key add} and {@code key change} store. */
public final class NewSecretOptions {
    @Option(
            names = "--new-keyfile",
            paramLabel = "FILE",
            description = "Every byte of this file is the new secret. Without it, the new passphrase is asked for,"
                    + " or read as the next line of standard input. For VeraCrypt it is a key file"
                    + " beside the passphrase, and may be repeated.")
    private List<Path> files = new ArrayList<>();

    @Option(
            names = "--new-veracrypt-pim",
            paramLabel = "N",
            converter = Converters.SmallCount.class,
            description = "VeraCrypt: the new PIM, or 0 for none (default: the present one).")
    private @Nullable Integer pim;

    @Option(names = "--new-veracrypt-query-pim", description = "VeraCrypt: read that number after the new passphrase.")
    private boolean askPim;

    @Option(
            names = "--new-extpass",
            paramLabel = "COMMAND",
            description = "The new secret is the first line that this shell command prints.")
    private @Nullable String program;

    @Option(
            names = "--new-keyfile-offset",
            paramLabel = "BYTES",
            converter = Converters.Size.class,
            description = "Pass over the start of the new key file.")
    private long offset;

    @Option(
            names = "--new-keyfile-size",
            paramLabel = "BYTES",
            converter = Converters.Size.class,
            description = "Take only so much of the new key file.")
    private long size;

    @Option(
            names = "--hash",
            paramLabel = "NAME",
            description = "That of the new LUKS2 slot or VeraCrypt header (default: the present header's).")
    private @Nullable String hash;

    @Mixin
    private KdfOptions kdf;

    public KdfRequest kdf(KeyStretcher stretcher) {
        KdfRequest request = kdf.request(stretcher);
        return hash == null ? request : request.hash(Hash.named(hash));
    }

    public SecretSource source(ContainerLocation location) throws UnsupportedException {
        Factors given = new Factors(files, pim == null ? OptionalInt.empty() : OptionalInt.of(pim), askPim);
        return new SecretSource(null, offset, size, Optional.ofNullable(program), given, true, location.user())
                .forType(location.isTcrypt());
    }
}
