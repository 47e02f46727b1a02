package org.cryptview.options;

import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How large a container is to be. */
public final class SizeOptions {
    @Option(
            names = "--size",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description = "Of the plaintext: bytes, or with K, M, G or T.")
    private @Nullable Long size;

    @Option(
            names = "--preallocate",
            description = "Take all the room from the disk now, so that it cannot run out later.")
    private boolean preallocate;

    public OptionalLong size() {
        return size == null ? OptionalLong.empty() : OptionalLong.of(size);
    }

    public boolean preallocate() {
        return preallocate;
    }
}
