package org.cryptview.cli.option;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.container.KeyStretcher;
import org.cryptview.encryption.ContainerFormat;
import org.cryptview.os.accelerator.GcryptAccelerator;
import org.cryptview.os.accelerator.SystemArgon2;
import org.cryptview.user.User;
import org.cryptview.user.secret.Credentials;
import org.cryptview.user.secret.SecretSource;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The secret that opens a container. */
@HelpHeading(value = "Other secrets", order = 1)
public final class SecretOptions {
    @HelpHeading("")
    @Option(
            names = {"-d", "--key-file"},
            paramLabel = "FILE",
            description = "Every byte of this file is the secret, newlines too; '-' is standard input."
                    + " Without it, a passphrase is asked for, or read as one line from standard input."
                    + " For VeraCrypt it is a key file beside the passphrase, and may be repeated.")
    private List<Path> keyFiles = new ArrayList<>();

    @HelpHeading("")
    @Option(
            names = "--extpass",
            paramLabel = "COMMAND",
            description = "The secret is the first line that this shell command prints.")
    private @Nullable String program;

    @Option(
            names = "--keyfile-offset",
            paramLabel = "BYTES",
            converter = Converters.Size.class,
            description = "Pass over the start of the key file.")
    private long keyFileOffset;

    @Option(
            names = "--keyfile-size",
            paramLabel = "BYTES",
            converter = Converters.Size.class,
            description = "Take only so much of the key file.")
    private long keyFileSize;

    @Option(names = "--volume-key-file", paramLabel = "FILE", description = "The volume key itself is in this file.")
    private @Nullable Path volumeKeyFile;

    @Option(
            names = {"-S", "--key-slot"},
            paramLabel = "N",
            description = "The LUKS key slot to use.")
    private @Nullable Integer slot;

    @Option(
            names = {"-T", "--tries"},
            paramLabel = "N",
            description = "How often to ask on a terminal (default: ${DEFAULT-VALUE}).")
    private int tries = 3;

    @Option(names = "--no-kdf-limit", description = "Try a key slot however long it asks to take.")
    private boolean noKdfLimit;

    /** For a command that writes the volume key, and so does not read it. */
    public Optional<Path> takeVolumeKeyFileAsOutput() {
        Optional<Path> file = Optional.ofNullable(volumeKeyFile);
        volumeKeyFile = null;
        return file;
    }

    Credentials credentials(ContainerFormat format, boolean inputIsFree, User user) throws IOException {
        KeyStretcher stretcher =
                KeyStretcher.standard().with(new SystemArgon2()).accelerated(GcryptAccelerator.whereFaster());
        return new Credentials(
                format.secretSource(new SecretSource(
                        null, keyFileOffset, keyFileSize, Optional.ofNullable(program), keyFiles, inputIsFree, user)),
                Optional.ofNullable(volumeKeyFile),
                slot == null ? OptionalInt.empty() : OptionalInt.of(slot),
                tries,
                noKdfLimit ? stretcher.withWorkLimit(Long.MAX_VALUE) : stretcher);
    }
}
