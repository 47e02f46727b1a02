package org.cryptview.cli.option;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeyStretcher;
import org.cryptview.crypto.Hash;
import org.cryptview.encryption.ContainerRequest;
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
            names = "--new-extpass",
            paramLabel = "COMMAND",
            description = "The new secret is the first line that this shell command prints.")
    private @Nullable String program;

    @HelpHeading(value = "Other secrets", order = 1)
    @Option(
            names = "--new-keyfile-offset",
            paramLabel = "BYTES",
            converter = Converters.Size.class,
            description = "Pass over the start of the new key file.")
    private long offset;

    @HelpHeading(value = "Other secrets", order = 1)
    @Option(
            names = "--new-keyfile-size",
            paramLabel = "BYTES",
            converter = Converters.Size.class,
            description = "Take only so much of the new key file.")
    private long size;

    @HelpHeading(value = "Cost of guessing the passphrase", order = 2)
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

    public SecretSource source(ContainerRequest request) throws IOException {
        return request.format()
                .secretSource(new SecretSource(
                        null, offset, size, Optional.ofNullable(program), files, true, request.user()));
    }
}
