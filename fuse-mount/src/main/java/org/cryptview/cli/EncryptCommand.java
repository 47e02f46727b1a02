package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import org.cryptview.cli.option.CreationOptions;
import org.cryptview.os.posix.Resources;
import org.cryptview.task.create.ImageEncryption;
import org.cryptview.task.create.InputImage;
import org.cryptview.user.StandardStreams;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code cryptview encrypt}. */
@Command(
        name = "encrypt",
        header = "Make a new container from a plain image. Needs no FUSE.",
        footer = "  cryptview encrypt files.img disk.luks")
final class EncryptCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "IMAGE", description = "A file or a disk; '-' is standard input.")
    private Path image;

    @Parameters(index = "1", paramLabel = "CONTAINER", description = "The file to make or replace, or a disk.")
    private String name;

    @Mixin
    private CreationOptions options;

    @Override
    void run(Resources resources) throws IOException {
        InputImage plain = InputImage.named(image, resources);
        new ImageEncryption(options.of(name, !StandardStreams.isInput(image), user), plain).run(resources);
    }
}
