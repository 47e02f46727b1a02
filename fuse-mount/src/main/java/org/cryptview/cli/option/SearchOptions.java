package org.cryptview.cli.option;

import java.util.Optional;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.ContainerLocation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Narrows the search for a VeraCrypt header, in the commands that take no other option about the cipher. */
public final class SearchOptions {
    @Option(names = "--hash", paramLabel = "NAME", description = "VeraCrypt: try only this hash.")
    private @Nullable String hash;

    @Option(
            names = {"-c", "--cipher"},
            paramLabel = "NAME",
            description = "VeraCrypt: try only ciphers with this in their name.")
    private @Nullable String cipher;

    public ContainerLocation narrow(ContainerLocation location) throws UnsupportedException {
        return location.narrowed(Optional.ofNullable(hash), Optional.ofNullable(cipher));
    }
}
