package org.cryptview.cli;

import picocli.CommandLine.Parameters;

/** A command whose first argument is a container. */
abstract class ContainerCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "CONTAINER", description = "A file, a disk, a disk image, or an nbd:// URL.")
    String name;
}
