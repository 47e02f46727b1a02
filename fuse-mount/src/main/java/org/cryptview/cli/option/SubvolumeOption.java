package org.cryptview.cli.option;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which tree of the file system is wanted. */
@HelpHeading(value = "Whole disks and images", order = 4)
public final class SubvolumeOption {
    @Option(
            names = {"--subvol", "--subvolume"},
            paramLabel = "PATH",
            description =
                    "Btrfs: show this subvolume in place of the default one; '/' is the top, which holds them all.")
    private @Nullable String path;

    public Optional<String> path() {
        return Optional.ofNullable(path);
    }
}
