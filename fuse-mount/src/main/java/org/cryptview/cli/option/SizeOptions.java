package org.cryptview.cli.option;

import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How large a container is to be. */
public final class SizeOptions {
    public static final String SIZE_HELP = "Of the plaintext: bytes, or with K, M, G or T, as in 64M or 1.5G.";
    public static final String PREALLOCATE_HELP =
            "Take all the room from the disk now, so that it cannot run out later.";

    @Option(names = "--size", paramLabel = "SIZE", converter = Converters.VolumeSize.class, description = SIZE_HELP)
    private @Nullable Long size;

    @Option(names = "--preallocate", description = PREALLOCATE_HELP)
    private boolean preallocate;

    public OptionalLong size() {
        return size == null ? OptionalLong.empty() : OptionalLong.of(size);
    }

    public boolean preallocate() {
        return preallocate;
    }
}
