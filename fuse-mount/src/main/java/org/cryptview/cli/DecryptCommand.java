package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.OptionalLong;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Plaintext;
import org.cryptview.source.output.Destination;
import org.cryptview.source.output.Destinations;
import org.cryptview.source.output.ParallelPipeline;
import org.cryptview.user.ProgressMeter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "decrypt",
        header = "Write a container's plaintext to an image. Needs no FUSE.",
        footer = "  cryptview decrypt disk.luks files.img")
final class DecryptCommand extends AbstractCopyCommand {
    @Parameters(index = "1", paramLabel = "IMAGE", description = "The file to make, or a disk; '-' is standard output.")
    private Path image;

    @Option(names = "--force", description = "Overwrite data without asking.")
    private boolean force;

    @Override
    void run(Resources resources) throws IOException {
        ContainerRequest request = volume.applyTo(request());
        LockedContainer locked = request.findToRead(resources);
        Destination destination = new Destinations(force, user, resources).named(image, request.files());
        try (Plaintext plaintext = locked.read(inside.part(), discards.given())) {
            destination.checkRoom(plaintext.size());
            copy(plaintext, destination);
        }
        destination.commit();
    }

    private void copy(Plaintext volume, Destination destination) throws IOException {
        try (ProgressMeter progress = user.meter("Decrypting", OptionalLong.of(volume.size()))) {
            new ParallelPipeline(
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
