package org.cryptview.cli.option;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.ContainerLocation;
import org.cryptview.user.secret.Credentials;
import org.cryptview.user.secret.Factors;
import org.cryptview.user.secret.SecretSource;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The secret of a hidden volume that writes to the outer one must not reach. */
public final class HiddenOptions {
    @Option(
            names = "--protect-hidden",
            description = "VeraCrypt: also read the hidden volume's passphrase, and fail writes that would reach it.")
    private boolean protect;

    @Option(
            names = "--hidden-key-file",
            paramLabel = "FILE",
            description = "A key file of that volume. It may be repeated.")
    private List<Path> keyFiles = new ArrayList<>();

    @Option(names = "--hidden-extpass", paramLabel = "COMMAND", description = "Prints that volume's passphrase.")
    private @Nullable String program;

    @Option(
            names = "--hidden-veracrypt-pim",
            paramLabel = "N",
            converter = Converters.SmallCount.class,
            description = "That volume's PIM.")
    private @Nullable Integer pim;

    /** If the outer volume's PIM is asked for, so is this one's. */
    public Optional<Credentials> credentials(ContainerLocation location, Credentials outer)
            throws UnsupportedException {
        if (!protect && keyFiles.isEmpty() && program == null && pim == null) {
            return Optional.empty();
        }
        if (!protect
                || !location.isTcrypt()
                || location.tcrypt().hidden()
                || location.tcrypt().system()) {
            throw new UnsupportedException(
                    "a hidden volume's secret goes with --protect-hidden, and that with the outer volume of --type tcrypt");
        }
        Factors given = new Factors(
                keyFiles,
                pim == null ? OptionalInt.empty() : OptionalInt.of(pim),
                pim == null && outer.source().factors().askPim());
        SecretSource source = new SecretSource(null, 0, 0, Optional.ofNullable(program), given, true, location.user());
        return Optional.of(new Credentials(
                source.forType(true), Optional.empty(), OptionalInt.empty(), outer.tries(), outer.stretcher()));
    }
}
