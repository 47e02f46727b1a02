package org.cryptview.cli.option;

import org.cryptview.format.CipherChoice;
import org.cryptview.format.ContainerRequest;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The size of the volume key, for the commands that take no other option about the cipher. */
@HelpHeading(value = "Other secrets", order = 1)
public final class KeySizeOption {
    @Option(
            names = {"-s", "--key-size"},
            paramLabel = "BITS",
            description = "The size of the key in --volume-key-file. LUKS2 needs it when no key slot is left.")
    private @Nullable Integer bits;

    public ContainerRequest applyTo(ContainerRequest request) {
        return request.with(request.format(), new CipherChoice(null, bits, null, null, 0, null, false, null));
    }
}
