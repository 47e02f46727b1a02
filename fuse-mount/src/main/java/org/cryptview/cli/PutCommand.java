package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.process.Resources;
import org.cryptview.task.incoming.Put;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "put",
        header = "Copy files and folders into a container.",
        description =
                "It copies as 'cp -a' does. After a kill or a full disk, each file is the old one or the new one. Needs no FUSE.",
        footer = {
            "  cryptview put secrets.luks deploy.key /",
            "  cryptview put secrets.luks - token --key-file ci.key --force"
        })
final class PutCommand extends AbstractWritingCommand {
    @Parameters(
            index = "1..*",
            arity = "2..*",
            paramLabel = "SOURCE... DEST",
            hideParamSyntax = true,
            description =
                    "What to copy, where '-' is standard input; and last, the folder or the new name in the container.")
    private List<String> paths = new ArrayList<>();

    @Option(names = "--force", description = "Replace files that exist.")
    private boolean force;

    @Override
    void run(Resources resources) throws IOException {
        if (paths.size() < 2) {
            throw new UnsupportedException(
                    "put needs a source and a destination", "'/' is the top folder of the container");
        }
        List<String> sources = paths.subList(0, paths.size() - 1);
        boolean inputIsFree = sources.stream().noneMatch(Put::isStandardInput);
        ContainerRequest request = volume.applyTo(container.request(name, inputIsFree, user));
        List<Path> ownFiles = request.location().files();
        change(
                request.findToWrite(resources),
                discards.given(),
                inner -> new Put(inner, force, ownFiles, user).copy(sources, paths.get(paths.size() - 1)));
    }
}
