package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.cryptview.cli.option.ContainerOptions;
import org.cryptview.cli.option.CreationOptions;
import org.cryptview.cli.option.Takes;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.NewContainer;
import org.cryptview.encryption.NewContainerRequest;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.process.Resources;
import org.cryptview.source.InputImage;
import org.cryptview.source.SourcePart;
import org.cryptview.source.output.Destination;
import org.cryptview.user.StandardStreams;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "encrypt",
        header = "Make a new container from a plain image. Needs no FUSE.",
        footer = "  cryptview encrypt files.img disk.luks")
@Takes(
        value = ContainerOperation.CREATE,
        unused = {"--tries", "--no-kdf-limit"})
final class EncryptCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "IMAGE", description = "A file or a disk; '-' is standard input.")
    private Path image;

    @Parameters(index = "1", paramLabel = "CONTAINER", description = "The file to make or replace, or a disk.")
    private String name;

    @Mixin
    private ContainerOptions container;

    @Mixin
    private CreationOptions options;

    @Override
    void run(Resources resources) throws IOException {
        InputImage input = InputImage.named(image, resources);
        NewContainerRequest request = options.request(container.request(name, !StandardStreams.isInput(image), user));
        SourcePart sourcePart = request.container().sourcePartForNew();
        NewContainer planned = request.plan(sourcePart, List.of(input.path()), input.largestSector(user));
        Destination destination = request.destinations(resources).replacing(sourcePart);
        planned.checkTakes(input.size(), destination);
        planned.review(destination.room());
        planned.prepare(resources);
        long size = planned.write(input, destination);
        if (size == 0) {
            throw new UnsupportedException("the image is empty");
        }
        planned.finish(destination, size);
    }
}
