package org.cryptview.cli.option;

import java.util.Optional;
import org.cryptview.task.resize.NewSize;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How large a container is to become. */
public final class ResizeOptions {
    @Option(
            names = "--size",
            paramLabel = "[+]SIZE",
            converter = Converters.SizeOrIncrease.class,
            description = SizeOptions.SIZE_HELP + " With +, that much more than now.")
    private @Nullable NewSize size;

    @Option(names = "--preallocate", description = SizeOptions.PREALLOCATE_HELP)
    private boolean preallocate;

    public Optional<NewSize> size() {
        return Optional.ofNullable(size);
    }

    public boolean preallocate() {
        return preallocate;
    }
}
