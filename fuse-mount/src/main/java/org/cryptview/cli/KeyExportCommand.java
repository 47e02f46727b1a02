package org.cryptview.cli;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.backup.KeyScope;
import org.cryptview.cli.option.SecretOptions;
import org.cryptview.cli.option.VolumeOptions;
import org.cryptview.container.Container;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.ContainerRequest;
import org.cryptview.format.LockedContainer;
import org.cryptview.format.plain.KeyBackupFile;
import org.cryptview.os.posix.Resources;
import org.cryptview.source.output.Destination;
import org.cryptview.source.output.Destinations;
import org.cryptview.user.secret.Credentials;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code cryptview key export}. */
@Command(
        name = "export",
        header = "Write the volume key to a new file.",
        description =
                "That file opens the volume through --volume-key-file, whatever passphrases it has later; a VeraCrypt volume only with --type plain."
                        + " --key-backup writes a P1619 key backup instead.",
        footer = "  cryptview key export disk.luks volume.key")
final class KeyExportCommand extends ContainerCommand {
    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "FILE",
            description = "The file to make. Without it, --volume-key-file names that file, as in cryptsetup.")
    private @Nullable Path file;

    @Option(names = "--comment", paramLabel = "TEXT", description = "A note to put in the key backup.")
    private String comment = "";

    @Option(names = "--force", description = "Overwrite the file without asking.")
    private boolean force;

    @Mixin
    private SecretOptions secret;

    @Mixin
    private VolumeOptions volume;

    @Override
    void run(Resources resources) throws IOException {
        ContainerRequest given = volume.of(name, user);
        Optional<KeyBackupFile> backup = given.backup().filter(named -> file == null);
        if (backup.isEmpty() && !comment.isEmpty()) {
            throw new UnsupportedException("only a key backup can have a comment");
        }
        Path output = backup.map(KeyBackupFile::file)
                .or(() -> Optional.ofNullable(file))
                .or(secret::takeVolumeKeyFileAsOutput)
                .orElseThrow(() -> new UnsupportedException("name the file to write the volume key to"));
        ContainerRequest description =
                backup.isEmpty() ? given : new ContainerRequest(given.location(), given.cipher(), Optional.empty());
        Credentials credentials = secret.credentials(description.location());
        LockedContainer opening = description.find(resources);
        Optional<Container> header = opening.locked().header();
        if (backup.isPresent() && header.isEmpty()) {
            throw new UnsupportedException(
                    "a key backup cannot describe a VeraCrypt volume",
                    "without --key-backup, the bare volume key is exported");
        }
        KeyScope scope = backup.isEmpty()
                ? null
                : KeyScope.of(
                        header.orElseThrow().layout(), opening.found().place().start());
        List<Path> inputs = Stream.concat(
                        description.files(credentials).stream(), backup.flatMap(KeyBackupFile::wrapKeyFile).stream())
                .toList();
        Destination destination = new Destinations(force, user, resources).named(output, inputs);
        try (Unlocked unlocked = opening.unlock(credentials);
                Secret content = scope == null
                        ? unlocked.key().secret()
                        : backup.orElseThrow().write(scope, unlocked.key().secret(), comment, resources)) {
            if (content.length() == 0) {
                throw new UnsupportedException("the volume is not encrypted, and has no key");
            }
            destination.write(ByteBuffer.wrap(content.bytes()));
        }
        destination.commit();
    }
}
