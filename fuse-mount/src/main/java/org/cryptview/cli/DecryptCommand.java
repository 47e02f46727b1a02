package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.accelerator.Gcrypt;
import org.cryptview.access.Description;
import org.cryptview.access.Opening;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Secret;
import org.cryptview.options.InsideOption;
import org.cryptview.options.SecretOptions;
import org.cryptview.options.VolumeOptions;
import org.cryptview.output.Destination;
import org.cryptview.output.Destinations;
import org.cryptview.output.Pipeline;
import org.cryptview.route.Plaintext;
import org.cryptview.route.Route;
import org.cryptview.secrets.Credentials;
import org.cryptview.storage.Storage;
import org.cryptview.system.Resources;
import org.cryptview.terminal.Progress;
import org.cryptview.volume.Access;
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
    private InsideOption inside;

    @Mixin
    private SecretOptions secret;

    @Mixin
    private VolumeOptions options;

    @Override
    void run(Resources resources) throws IOException {
        Description description = options.of(name, user);
        Credentials credentials = secret.credentials(user);
        Opening opening = description.find(resources);
        opening.claimToRead(resources);
        opening.checkOpens();
        Destination destination = new Destinations(force, user, resources).named(image, description.files(credentials));
        try (Unlocked unlocked = opening.unlock(credentials)) {
            Route route = opening.route(unlocked, inside.part(), false);
            // A source that can never be written is no news to a command that only reads.
            route.layout()
                    .readOnlyReason()
                    .filter(reason ->
                            !opening.found().place().source().readOnlyReason().equals(Optional.of(reason)))
                    .ifPresent(user::warn);
            Storage source = opening.found().whole();
            Secret key = unlocked.key().secret();
            try (Plaintext plaintext = route.open(source, key, Access.READ_ONLY, discards, Gcrypt.whereFaster())) {
                destination.checkRoom(plaintext.size());
                opening.contentOf(plaintext);
                copy(plaintext, destination);
            }
        }
        destination.commit();
    }

    private static void copy(Plaintext volume, Destination destination) throws IOException {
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
