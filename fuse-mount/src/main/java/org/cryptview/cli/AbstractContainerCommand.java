package org.cryptview.cli;

import java.io.IOException;
import org.cryptview.cli.option.ContainerOptions;
import org.cryptview.encryption.ContainerRequest;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** A command whose first argument is a container. */
abstract class AbstractContainerCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "CONTAINER", description = "A file, a disk, a disk image, or an nbd:// URL.")
    String name;

    @Mixin
    ContainerOptions container;

    ContainerRequest request() throws IOException {
        return container.request(name, true, user);
    }
}
