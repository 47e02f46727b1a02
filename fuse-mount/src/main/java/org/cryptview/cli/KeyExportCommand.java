package org.cryptview.cli;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.backup.KeyScope;
import org.cryptview.cli.option.PlainVolumeOptions;
import org.cryptview.cli.option.Takes;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Secret;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.KeyBackupFile;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.process.Resources;
import org.cryptview.source.output.Destination;
import org.cryptview.source.output.Destinations;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "export",
        header = "Write the volume key to a new file.",
        description =
                "That file opens the volume through --volume-key-file, whatever passphrases it has later; a VeraCrypt volume only with --type plain."
                        + " --key-backup writes a P1619 key backup instead.",
        footer = "  cryptview key export disk.luks volume.key")
@Takes(value = ContainerOperation.READ, unused = "--write-base-image")
final class KeyExportCommand extends AbstractContainerCommand {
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
    private PlainVolumeOptions volume;

    @Override
    void run(Resources resources) throws IOException {
        Optional<KeyBackupFile> backup = volume.keyBackup().filter(named -> file == null);
        if (backup.isEmpty() && !comment.isEmpty()) {
            throw new UnsupportedException("only a key backup can have a comment");
        }
        Path output = backup.map(KeyBackupFile::file)
                .or(() -> Optional.ofNullable(file))
                .or(container.secret()::takeVolumeKeyFileAsOutput)
                .orElseThrow(() -> new UnsupportedException("name the file to write the volume key to"));
        ContainerRequest request = backup.isEmpty() ? volume.applyTo(request()) : volume.applyCipherTo(request());
        LockedContainer locked = request.find(resources);
        locked.format().checkMayExportKey(locked.locked());
        KeyScope scope = backup.isEmpty() ? null : locked.format().keyScope(locked);
        List<Path> inputs = Stream.concat(request.files().stream(), backup.flatMap(KeyBackupFile::wrapKeyFile).stream())
                .toList();
        Destination destination = new Destinations(force, user, resources).named(output, inputs);
        try (Unlocked unlocked = locked.unlock();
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
