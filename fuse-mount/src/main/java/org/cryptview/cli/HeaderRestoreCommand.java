package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.cli.option.Takes;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.os.process.Resources;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "restore",
        header = "Put a backup in the header's place.",
        description = "The keys become those of the backup. To try a backup first, open with --header FILE."
                + " Only VeraCrypt needs the secret.",
        footer = "  cryptview header restore disk.luks disk.header")
@Takes(
        value = ContainerOperation.COPY_HEADER,
        unused = {"--key-slot", "--volume-key-file", "--tries"})
final class HeaderRestoreCommand extends AbstractContainerCommand {
    @Parameters(index = "1", paramLabel = "FILE", description = "The backup.")
    private Path file;

    @Option(names = "--force", description = "Do not ask, even if the backup may be another volume's.")
    private boolean force;

    @Override
    void run(Resources resources) throws IOException {
        ContainerRequest request = request();
        Optional<String> outOfReach = request.location().oldHeaderWarning();
        request.format().restoreHeader(request, file, force, resources);
        outOfReach.ifPresent(user::warn);
    }
}
