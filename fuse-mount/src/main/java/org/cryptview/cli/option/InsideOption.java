package org.cryptview.cli.option;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which part of the plaintext is wanted. */
@HelpHeading(value = "Whole disks and images", order = 4)
public final class InsideOption {
    @Option(
            names = "--inside",
            paramLabel = "NAME",
            description =
                    "Take only this part of the plaintext: a logical volume (vg/root, or root), or a partition's number.")
    private @Nullable String part;

    public Optional<String> part() {
        return Optional.ofNullable(part);
    }
}
