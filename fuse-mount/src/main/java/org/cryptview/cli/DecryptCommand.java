package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.OptionalLong;
import org.cryptview.access.ContainerRequest;
import org.cryptview.access.LockedContainer;
import org.cryptview.options.DiscardsOption;
import org.cryptview.options.InsideOption;
import org.cryptview.options.SecretOptions;
import org.cryptview.options.VolumeOptions;
import org.cryptview.output.Destination;
import org.cryptview.output.Destinations;
import org.cryptview.output.ParallelPipeline;
import org.cryptview.report.ProgressMeter;
import org.cryptview.route.Plaintext;
import org.cryptview.secrets.Credentials;
import org.cryptview.system.Resources;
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

    @Mixin
    private DiscardsOption discards;

    @Mixin
    private InsideOption inside;

    @Mixin
    private SecretOptions secret;

    @Mixin
    private VolumeOptions options;

    @Override
    void run(Resources resources) throws IOException {
        ContainerRequest description = options.of(name, user);
        Credentials credentials = secret.credentials(description.location());
        LockedContainer opening = description.find(resources);
        opening.claimToRead(resources);
        opening.checkOpens();
        Destination destination = new Destinations(force, user, resources).named(image, description.files(credentials));
        try (Plaintext plaintext = opening.read(credentials, inside.part(), false, discards.given())) {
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
