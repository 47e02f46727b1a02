package org.cryptview.cli;

import java.io.IOException;
import org.cryptview.cli.option.HelpHeading;
import org.cryptview.encryption.CipherChoice;
import org.cryptview.encryption.ContainerRequest;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that works on the keys of a container, and takes no option about its cipher but the size of the volume key. */
abstract class AbstractKeyCommand extends AbstractContainerCommand {
    @HelpHeading(value = "Other secrets", order = 1)
    @Option(
            names = {"-s", "--key-size"},
            paramLabel = "BITS",
            description = "The size of the key in --volume-key-file. LUKS2 needs it when no key slot is left.")
    private @Nullable Integer bits;

    @Override
    final ContainerRequest request() throws IOException {
        ContainerRequest request = super.request();
        return request.with(request.format(), new CipherChoice(null, bits, null, null, 0, null, false, null));
    }
}
