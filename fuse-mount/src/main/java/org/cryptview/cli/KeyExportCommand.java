package org.cryptview.cli;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.container.Container;
import org.cryptview.container.VolumeKey;
import org.cryptview.error.UnsupportedException;
import org.cryptview.files.Destination;
import org.cryptview.options.SecretOptions;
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
        description = "That file opens the volume through --volume-key-file, whatever passphrases it has later.",
        footer = "  cryptview key export disk.luks volume.key")
final class KeyExportCommand extends ContainerCommand {
    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "FILE",
            description = "The file to make. Without it, --volume-key-file names that file, as in cryptsetup.")
    private @Nullable Path file;

    @Option(names = "--force", description = "Overwrite the file without asking.")
    private boolean force;

    @Mixin
    private SecretOptions secret;

    @Mixin
    private VolumeOptions volume;

    @Override
    void run(Resources resources) throws IOException {
        Path output = Optional.ofNullable(file)
                .or(secret::takeVolumeKeyFileAsOutput)
                .orElseThrow(() -> new UnsupportedException("name the file to write the volume key to"));
        Container container = volume.find(path, resources).read();
        Destination destination = Destination.named(output, volume.files(path, secret), force, resources);
        try (VolumeKey key = volume.unlock(container, path, secret)) {
            if (key.secret().length() == 0) {
                throw new UnsupportedException("the volume is not encrypted, and has no key");
            }
            destination.write(ByteBuffer.wrap(key.secret().bytes()));
        }
        destination.commit();
    }
}
