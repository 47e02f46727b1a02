package org.cryptview.cli;

import java.io.IOException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.process.Resources;
import picocli.CommandLine;

/** A command that only holds others. */
abstract class CommandGroup extends Subcommand {
    @CommandLine.Spec
    private CommandLine.Model.CommandSpec spec;

    @Override
    void run(Resources resources) throws IOException {
        throw new UnsupportedException(
                "a command is missing: " + String.join(", ", spec.subcommands().keySet()),
                "see '" + spec.qualifiedName() + " --help'");
    }
}
