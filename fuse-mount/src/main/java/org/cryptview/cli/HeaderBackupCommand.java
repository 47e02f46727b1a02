package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import org.cryptview.cli.option.Takes;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.os.process.Resources;
import org.cryptview.source.output.Destination;
import org.cryptview.source.output.Destinations;
import org.cryptview.storage.Storage;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "backup",
        header = "Copy the header, with all its key slots, to a new file.",
        description = "A passphrase that is removed later still opens the volume through this file."
                + " Only VeraCrypt needs the secret.",
        footer = "  cryptview header backup disk.luks disk.header")
@Takes(
        value = ContainerOperation.COPY_HEADER,
        unused = {"--write-base-image", "--key-slot", "--volume-key-file"})
final class HeaderBackupCommand extends AbstractContainerCommand {
    private static final int CHUNK = 1 << 20;

    @Parameters(index = "1", paramLabel = "FILE", description = "The file to make.")
    private Path file;

    @Option(names = "--force", description = "Overwrite the file without asking.")
    private boolean force;

    @Override
    void run(Resources resources) throws IOException {
        ContainerRequest request = request();
        LockedContainer locked = request.find(resources);
        Destination destination = new Destinations(force, user, resources).named(file, request.files());
        request.location().headerPart(locked.sourcePart()).lockHeader(false, resources, user);
        Storage area = locked.format().headerBackup(locked);
        for (long at = 0; at < area.size(); at += CHUNK) {
            destination.write(area.read(at, (int) Math.min(CHUNK, area.size() - at)));
        }
        destination.commit();
    }
}
