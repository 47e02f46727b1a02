package org.cryptview.tools;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.cryptview.cli.Cryptview;
import org.cryptview.cli.HelpLayout;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.codegen.docgen.manpage.ManPageGenerator;

/** Writes the man pages' AsciiDoc and the shells' completion, from the command line's own model. */
public final class Manuals {
    private Manuals() {}

    /** Takes the folder to write to, and the version to state. */
    public static void main(String[] arguments) throws IOException {
        Path folder = Path.of(arguments[0]);
        CommandLine model = Cryptview.model("");
        HelpLayout.arrange(model);
        model.getCommandSpec().version(arguments[1]);
        trimHeadings(model.getCommandSpec());
        int status =
                ManPageGenerator.generateManPage(folder.toFile(), null, new boolean[0], true, model.getCommandSpec());
        if (status != 0) {
            throw new IOException("the man pages could not be written");
        }
        // The script serves zsh too, through bashcompinit.
        String completion = AutoComplete.bash("cryptview", model);
        Files.writeString(folder.resolve("completion.bash"), completion);
        // It gives zsh compopt as an alias, which a function that zsh loads by itself does not see.
        String forZsh = completion.replaceAll("(?m)^.*compopt.*\n", "");
        Files.writeString(
                folder.resolve("completion.zsh"),
                "#compdef cryptview\n" + forZsh + "\n_bash_complete -o default -F _complete_cryptview\n");
    }

    /** A man page's headings have no colon. */
    private static void trimHeadings(CommandLine.Model.CommandSpec command) {
        command.usageMessage().footerHeading("Example").exitCodeListHeading("Exit codes");
        command.subcommands().values().forEach(inner -> trimHeadings(inner.getCommandSpec()));
    }
}
