package org.cryptview.cli;

import org.cryptview.output.Destination;
import org.cryptview.output.Pipeline;

import java.io.IOException;
import java.nio.file.Path;
import java.util.OptionalLong;
import org.cryptview.container.Container;
import org.cryptview.container.VolumeKey;
import org.cryptview.options.LikelyMistakes;
import org.cryptview.options.SecretOptions;
import org.cryptview.options.Source;
import org.cryptview.options.VolumeOptions;
import org.cryptview.platform.Platform;
import org.cryptview.system.Resources;
import org.cryptview.terminal.Progress;
import org.cryptview.terminal.Streams;
import org.cryptview.volume.Access;
import org.cryptview.volume.Layout;
import org.cryptview.volume.Volume;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code cryptview decrypt}. */
@Command(
        name = "decrypt",
        header = "Write a container's plaintext to an image. Needs no FUSE.",
        footer = "  cryptview decrypt disk.luks files.img")
final class DecryptCommand extends ContainerCommand {

    @Parameters(index = "1", paramLabel = "IMAGE", description = "The file to make, or a disk; '-' is standard output.")
    private Path image;

    @Option(names = "--force", description = "Overwrite data without asking.")
    private boolean force;

    @Option(names = "--allow-discards", description = "Read freed sectors as zeros, as a mount with this option does.")
    private boolean discards;

    @Mixin
    private SecretOptions secret;

    @Mixin
    private VolumeOptions options;

    @Override
    void run(Resources resources) throws IOException {
        Source source = options.find(path, resources);
        Platform.current().disks().claim(source.extent(), false, resources);
        Container container = source.read();
        Layout layout = container.layout();
        LikelyMistakes.checkEnd(source, container, layout);
        layout.readOnlyReason().ifPresent(Streams::warn);
        Destination destination = Destination.named(image, options.files(path, secret), force, resources);
        destination.checkRoom(layout.size());
        try (VolumeKey key = options.unlock(container, path, secret);
                Volume volume = discards
                        ? Volume.openSparse(source.data(), layout, key.secret(), Access.READ_ONLY)
                        : Volume.open(source.data(), layout, key.secret(), Access.READ_ONLY)) {
            options.contentOf(volume);
            copy(volume, destination);
        }
        destination.commit();
    }

    private static void copy(Volume volume, Destination destination) throws IOException {
        try (Progress progress = new Progress("Decrypting", OptionalLong.of(volume.size()))) {
            new Pipeline(
                            volume.sectorSize(),
                            (position, chunk) -> chunk.limit((int) Math.min(chunk.limit(), volume.size() - position)),
                            volume::read,
                            (position, chunk) -> {
                                progress.add(chunk.remaining());
                                destination.write(chunk);
                            })
                    .run();
        }
    }
}
