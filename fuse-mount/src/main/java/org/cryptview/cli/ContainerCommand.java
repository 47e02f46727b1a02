package org.cryptview.cli;

import java.nio.file.Path;
import picocli.CommandLine.Parameters;

/** A command whose first argument is a container. */
abstract class ContainerCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "CONTAINER", description = "A file or a disk.")
    Path path;
}
