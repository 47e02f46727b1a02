package org.cryptview.cli;

import org.cryptview.output.Destination;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.backup.KeyScope;
import org.cryptview.container.Container;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.options.SecretOptions;
import org.cryptview.options.Source;
import org.cryptview.options.VolumeOptions;
import org.cryptview.system.Resources;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code cryptview key export}. */
@Command(
        name = "export",
        header = "Write the volume key to a new file.",
        description = "That file opens the volume through --volume-key-file, whatever passphrases it has later."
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
        Optional<Path> backup = file == null ? volume.backup().takeAsOutput() : Optional.empty();
        if (backup.isEmpty() && !comment.isEmpty()) {
            throw new UnsupportedException("only a key backup can have a comment");
        }
        Path output = backup.or(() -> Optional.ofNullable(file))
                .or(secret::takeVolumeKeyFileAsOutput)
                .orElseThrow(() -> new UnsupportedException("name the file to write the volume key to"));
        Source source = volume.find(path, resources);
        Container container = source.read();
        KeyScope scope = backup.isEmpty()
                ? null
                : KeyScope.of(container.layout(), source.extent().start());
        Destination destination = Destination.named(output, volume.files(path, secret), force, resources);
        try (VolumeKey key = volume.unlock(container, path, secret);
                Secret content =
                        scope == null ? key.secret() : volume.backup().write(scope, key.secret(), comment, resources)) {
            if (content.length() == 0) {
                throw new UnsupportedException("the volume is not encrypted, and has no key");
            }
            destination.write(ByteBuffer.wrap(content.bytes()));
        }
        destination.commit();
    }
}
