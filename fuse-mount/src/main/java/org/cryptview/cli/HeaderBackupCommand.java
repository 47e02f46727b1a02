package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import org.cryptview.access.Found;
import org.cryptview.access.Location;
import org.cryptview.options.LocationOptions;
import org.cryptview.output.Destination;
import org.cryptview.output.Destinations;
import org.cryptview.storage.Storage;
import org.cryptview.system.Resources;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code cryptview header backup}. */
@Command(
        name = "backup",
        header = "Copy the header, with all its key slots, to a new file.",
        description = "A passphrase that is removed later still opens the volume through this file.",
        footer = "  cryptview header backup disk.luks disk.header")
final class HeaderBackupCommand extends ContainerCommand {
    private static final int CHUNK = 1 << 20;

    @Parameters(index = "1", paramLabel = "FILE", description = "The file to make.")
    private Path file;

    @Option(names = "--force", description = "Overwrite the file without asking.")
    private boolean force;

    @Mixin
    private LocationOptions location;

    @Override
    void run(Resources resources) throws IOException {
        Location where = location.of(name, user);
        Found found = where.find(resources);
        Destination destination = new Destinations(force, user, resources).named(file, where.files());
        where.headerPlace(found).lockHeader(false, resources, user);
        Storage area = found.read().header().orElseThrow().keySlots().headerArea();
        for (long at = 0; at < area.size(); at += CHUNK) {
            destination.write(area.read(at, (int) Math.min(CHUNK, area.size() - at)));
        }
        destination.commit();
    }
}
