package org.cryptview.cli;

import picocli.CommandLine.Command;

@Command(
        name = "key",
        header = "Add, change, remove, test or export keys.",
        description =
                "This works while the container is mounted. A crash leaves the old or the new passphrase working.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {
            KeyAddCommand.class,
            KeyChangeCommand.class,
            KeyRemoveCommand.class,
            KeyTestCommand.class,
            KeyExportCommand.class
        },
        footer = "  cryptview key change disk.luks")
final class KeyCommands extends CommandGroup {}
