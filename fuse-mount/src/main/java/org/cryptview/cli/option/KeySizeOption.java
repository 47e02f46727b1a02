package org.cryptview.cli.option;

import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The size of the volume key, for the commands that take no other option about the cipher. */
public final class KeySizeOption {
    @Option(
            names = {"-s", "--key-size"},
            paramLabel = "BITS",
            converter = Converters.SmallCount.class,
            description = "The size of the key in --volume-key-file. LUKS2 needs it when no key slot is left.")
    private @Nullable Integer bits;

    public OptionalInt bits() {
        return bits == null ? OptionalInt.empty() : OptionalInt.of(bits);
    }
}
