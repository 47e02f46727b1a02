package org.cryptview.cli;

import picocli.CommandLine.Command;

@Command(
        name = "header",
        header = "Back up or restore a LUKS or VeraCrypt header.",
        description = "For LUKS, the files are those of cryptsetup's luksHeaderBackup and luksHeaderRestore.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {HeaderBackupCommand.class, HeaderRestoreCommand.class},
        footer = "  cryptview header backup disk.luks disk.header")
final class HeaderCommands extends CommandGroup {}
