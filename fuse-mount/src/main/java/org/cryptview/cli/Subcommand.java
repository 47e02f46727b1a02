package org.cryptview.cli;

import java.io.IOException;
import org.cryptview.cli.terminal.PromptingTerminal;
import org.cryptview.os.process.Resources;
import org.cryptview.user.ExitCode;
import org.cryptview.user.User;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** What all commands share. Whatever a command adds to its resources is closed when it ends. */
@Command(
        sortOptions = false,
        abbreviateSynopsis = true,
        parameterListHeading = "%n",
        optionListHeading = "%nOptions:%n",
        commandListHeading = "%nCommands:%n",
        footerHeading = "%nExample:%n")
abstract class Subcommand {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    /** {@link Cryptview} looks for this among the raw arguments, since parsing them can fail too. */
    @Option(names = "--debug", description = "Show where an error happened.")
    boolean debug;

    final User user = new PromptingTerminal();

    abstract void run(Resources resources) throws IOException;

    /** After a run that has not failed. */
    int exitStatus() {
        return ExitCode.SUCCESS.number();
    }
}
