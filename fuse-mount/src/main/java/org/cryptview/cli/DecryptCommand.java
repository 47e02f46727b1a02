package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.OptionalLong;
import org.cryptview.container.Container;
import org.cryptview.container.VolumeKey;
import org.cryptview.error.UnsupportedException;
import org.cryptview.files.ContainerFiles;
import org.cryptview.files.Destination;
import org.cryptview.files.Pipeline;
import org.cryptview.options.SecretOptions;
import org.cryptview.options.Source;
import org.cryptview.options.VolumeOptions;
import org.cryptview.platform.Platform;
import org.cryptview.system.Extent;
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
final class DecryptCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "CONTAINER", description = "A file or a disk.")
    private Path path;

    @Parameters(index = "1", paramLabel = "IMAGE", description = "The file to make, or a disk; '-' is standard output.")
    private Path image;

    @Option(names = "--force", description = "Overwrite data without asking.")
    private boolean force;

    @Mixin
    private SecretOptions secret;

    @Mixin
    private VolumeOptions options;

    @Override
    void run(Resources resources) throws IOException {
        boolean toOutput = image.toString().equals("-");
        if (toOutput && Streams.outputIsTerminal()) {
            throw new UnsupportedException("will not write an image to the terminal", "name a file, or use a pipe");
        }
        Source source = options.find(path, resources);
        ContainerFiles.checkApart(toOutput ? Path.of("/dev/stdout") : image, options.files(path, secret));
        Platform.current().claim(source.extent(), false, resources);
        Container container = source.read();
        Layout layout = container.layout();
        layout.readOnlyReason().ifPresent(Streams::warn);
        Destination destination =
                toOutput ? Destination.standardOutput() : Destination.reserve(Extent.whole(image), force, resources);
        destination.checkRoom(layout.size());
        try (VolumeKey key = options.unlock(container, path, secret);
                Volume volume = Volume.open(source.data(), layout, key.secret(), Access.READ_ONLY)) {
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
