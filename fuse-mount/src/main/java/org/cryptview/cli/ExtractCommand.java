package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Plaintext;
import org.cryptview.task.extract.Extractor;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "extract",
        header = "Copy files out of a container that holds ext4, FAT, exFAT or NTFS. Needs no FUSE.",
        description = "Names, modes, times and links are kept.",
        footer = {"  cryptview extract vault.luks copy", "  cryptview extract vault.luks copy letters/2024"})
final class ExtractCommand extends AbstractCopyCommand {
    @Parameters(index = "1", paramLabel = "DIR", description = "The folder to copy into. It is made if it is missing.")
    private Path folder;

    @Parameters(index = "2..*", paramLabel = "PATH", description = "Take only these files and folders.")
    private List<String> paths = new ArrayList<>();

    @Option(names = "--force", description = "Replace files that exist.")
    private boolean force;

    @Override
    void run(Resources resources) throws IOException {
        ContainerRequest request = volume.applyTo(request());
        Extractor extractor = new Extractor(force, request.files(), user);
        try (Plaintext plaintext = request.findToRead(resources).read(inside.part(), true, discards.given())) {
            extractor.extract(plaintext, paths, folder);
        }
    }
}
