package org.cryptview.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.cryptview.os.process.Resources;
import org.cryptview.task.files.Removal;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "rm",
        header = "Remove files from a container.",
        description =
                "Their blocks are freed, and not wiped; 'cryptview compact' then gives those back to the disk. Needs no FUSE.",
        footer = {"  cryptview rm secrets.luks old.key", "  cryptview rm vault.luks -r letters/2019"})
final class RmCommand extends AbstractWritingCommand {
    @Parameters(index = "1..*", arity = "1..*", paramLabel = "PATH", description = "Files in it.")
    private List<String> paths = new ArrayList<>();

    @Option(
            names = {"-r", "-R", "--recursive"},
            description = "Also remove folders, with all that is in them.")
    private boolean recursive;

    @Option(
            names = {"-f", "--force"},
            description = "A path that is missing is no error.")
    private boolean force;

    @Override
    void run(Resources resources) throws IOException {
        change(
                volume.applyTo(request()).findToWrite(resources),
                discards.given(),
                inner -> Removal.remove(inner, paths, recursive, force, user));
    }
}
