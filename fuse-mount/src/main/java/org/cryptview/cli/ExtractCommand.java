package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.cryptview.cli.option.DiscardsOption;
import org.cryptview.cli.option.InsideOption;
import org.cryptview.cli.option.SecretOptions;
import org.cryptview.cli.option.VolumeOptions;
import org.cryptview.format.ContainerRequest;
import org.cryptview.format.LockedContainer;
import org.cryptview.os.posix.Resources;
import org.cryptview.route.Plaintext;
import org.cryptview.task.extract.Extractor;
import org.cryptview.user.secret.Credentials;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code cryptview extract}. */
@Command(
        name = "extract",
        header = "Copy files out of a container that holds ext2, ext3, ext4 or FAT. Needs no FUSE.",
        description = "Names, modes, times and links are kept.",
        footer = {"  cryptview extract vault.luks copy", "  cryptview extract vault.luks copy letters/2024"})
final class ExtractCommand extends ContainerCommand {
    @Parameters(index = "1", paramLabel = "DIR", description = "The folder to copy into. It is made if it is missing.")
    private Path folder;

    @Parameters(index = "2..*", paramLabel = "PATH", description = "Take only these files and folders.")
    private List<String> paths = new ArrayList<>();

    @Option(names = "--force", description = "Replace files that exist.")
    private boolean force;

    @Mixin
    private DiscardsOption discards;

    @Mixin
    private InsideOption inside;

    @Mixin
    private SecretOptions secret;

    @Mixin
    private VolumeOptions volume;

    @Override
    void run(Resources resources) throws IOException {
        ContainerRequest description = volume.of(name, user);
        Credentials credentials = secret.credentials(description.location());
        Extractor extractor = new Extractor(force, description.files(credentials), user);
        LockedContainer opening = description.find(resources);
        opening.claimToRead(resources);
        opening.checkOpens();
        try (Plaintext plaintext = opening.read(credentials, inside.part(), true, discards.given())) {
            extractor.extract(plaintext, paths, folder);
        }
    }
}
