package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.cryptview.cli.option.LocationOptions;
import org.cryptview.cli.option.SearchOptions;
import org.cryptview.cli.option.SecretOptions;
import org.cryptview.container.Container;
import org.cryptview.container.Locked;
import org.cryptview.container.Unlocked;
import org.cryptview.format.ContainerLocation;
import org.cryptview.format.FoundContainer;
import org.cryptview.os.posix.Resources;
import org.cryptview.source.output.Destination;
import org.cryptview.source.output.Destinations;
import org.cryptview.storage.Storage;
import org.cryptview.user.secret.Credentials;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code cryptview header backup}. */
@Command(
        name = "backup",
        header = "Copy the header, with all its key slots, to a new file.",
        description = "A passphrase that is removed later still opens the volume through this file."
                + " Only VeraCrypt needs the secret.",
        footer = "  cryptview header backup disk.luks disk.header")
final class HeaderBackupCommand extends ContainerCommand {
    private static final int CHUNK = 1 << 20;

    @Parameters(index = "1", paramLabel = "FILE", description = "The file to make.")
    private Path file;

    @Option(names = "--force", description = "Overwrite the file without asking.")
    private boolean force;

    @Mixin
    private LocationOptions location;

    @Mixin
    private SearchOptions search;

    @Mixin
    private SecretOptions secret;

    @Override
    void run(Resources resources) throws IOException {
        ContainerLocation where = search.narrow(location.of(name, user));
        Credentials credentials = secret.credentials(where);
        FoundContainer found = where.find(resources);
        Destination destination = new Destinations(force, user, resources)
                .named(
                        file,
                        Stream.concat(where.files().stream(), credentials.files().stream())
                                .toList());
        where.headerPlace(found).lockHeader(false, resources, user);
        Storage area = area(found.read(), credentials);
        for (long at = 0; at < area.size(); at += CHUNK) {
            destination.write(area.read(at, (int) Math.min(CHUNK, area.size() - at)));
        }
        destination.commit();
    }

    /** Only the secret shows that random bytes are a header. */
    private Storage area(Locked locked, Credentials credentials) throws IOException {
        Optional<Container> readable = locked.header();
        if (readable.isPresent()) {
            return readable.get().keySlots().headerArea();
        }
        try (Unlocked unlocked = credentials.unlock(locked, name, credentials.slot(), OptionalInt.empty())) {
            return unlocked.container().sealedHeader().orElseThrow().backup();
        }
    }
}
