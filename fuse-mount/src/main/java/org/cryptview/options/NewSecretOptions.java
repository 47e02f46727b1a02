package org.cryptview.options;

import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeyStretcher;
import org.cryptview.crypto.Hash;
import org.cryptview.report.User;
import org.cryptview.secrets.SecretSource;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The passphrase that {@code key add} and {@code key change} store. */
public final class NewSecretOptions {
    @Option(
            names = "--new-keyfile",
            paramLabel = "FILE",
            description = "Every byte of this file is the new secret. Without it, the new passphrase is asked for,"
                    + " or read as the next line of standard input.")
    private @Nullable Path file;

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

    @Option(names = "--hash", paramLabel = "NAME", description = "For a LUKS2 slot (default: the header's).")
    private @Nullable String hash;

    @Mixin
    private KdfOptions kdf;

    public KdfRequest kdf(KeyStretcher stretcher) {
        KdfRequest request = kdf.request(stretcher);
        return hash == null ? request : request.hash(Hash.named(hash));
    }

    public SecretSource source(User user) {
        return new SecretSource(file, offset, size, Optional.ofNullable(program), true, user);
    }
}
