package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.process.Resources;
import org.cryptview.task.extract.Extractor;
import org.cryptview.user.StandardStreams;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "extract",
        header = "Copy files out of a container, into a folder or as a tar stream.",
        description =
                "Names, modes, times and links are kept; in tar, also owners, devices and extended attributes. Needs no FUSE.",
        footer = {
            "  cryptview extract vault.luks copy",
            "  cryptview extract vault.luks copy letters/2024",
            "  cryptview extract vault.luks - letters"
        })
final class ExtractCommand extends AbstractReadingCommand {
    @Parameters(
            index = "1",
            paramLabel = "DIR",
            description = "The folder to copy into, which is made if it is missing; '-' writes tar to standard output.")
    private Path folder;

    @Parameters(index = "2..*", paramLabel = "PATH", description = "Take only these files and folders.")
    private List<String> paths = new ArrayList<>();

    @Option(names = "--force", description = "Replace files that exist.")
    private boolean force;

    @Override
    void read(Resources resources) throws IOException {
        boolean asTar = folder.toString().equals("-");
        if (asTar && StandardStreams.outputIsTerminal()) {
            throw new UnsupportedException(
                    "a tar stream is not written to a terminal", "add '| tar -t' or '>files.tar', or name a folder");
        }
        ContainerRequest request = volume.applyTo(request());
        Extractor extractor = new Extractor(filesOf(unlock(request, resources), resources), paths, user);
        if (asTar) {
            extractor.toTar(StandardStreams.output().getChannel());
        } else {
            extractor.toFolder(folder, force, request.files());
        }
    }
}
