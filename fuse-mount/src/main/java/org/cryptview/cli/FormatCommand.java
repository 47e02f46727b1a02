package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.cryptview.error.UnsupportedException;
import org.cryptview.files.ContainerFiles;
import org.cryptview.files.Destination;
import org.cryptview.options.Converters;
import org.cryptview.options.CreationOptions;
import org.cryptview.options.Geometry;
import org.cryptview.options.NewContainer;
import org.cryptview.report.ExitCode;
import org.cryptview.report.Failure;
import org.cryptview.system.Extent;
import org.cryptview.system.Resources;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code cryptview format}. */
@Command(
        name = "format",
        header = "Make a new, empty container.",
        description = "Only the header is written. The plaintext is noise until a file system is made in it.",
        footer = "  cryptview format disk.luks --size 64M")
final class FormatCommand extends ContainerCommand {

    @Option(
            names = "--size",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description = "Of the plaintext: bytes, or with K, M, G or T. Without it, the file or disk is filled.")
    private @Nullable Long size;

    @Mixin
    private CreationOptions options;

    @Override
    void run(Resources resources) throws IOException {
        Extent extent = options.location().named(path);
        NewContainer container = options.plan(path, List.of());
        long length = length(extent, container.geometry(), resources);
        Destination destination = Destination.reserveInPlace(extent, options.force(), resources);
        if (size != null && destination.room().isPresent()) {
            throw new UnsupportedException(
                    "--size applies only to a whole file", "a container always fills its disk or partition");
        }
        container.prepare(resources);
        destination.resize(length);
        container.finish(destination);
    }

    private long length(Extent extent, Geometry geometry, Resources resources) throws IOException {
        int sector = geometry.scheme().sectorSize();
        if (size != null) {
            if (size == 0 || size % sector != 0) {
                throw new UnsupportedException("--size must be a whole number of sectors of " + sector + " bytes");
            }
            return geometry.dataOffset() + size;
        }
        if (!Files.exists(path)) {
            throw new Failure(
                    ExitCode.NO_CONTAINER, path + " does not exist", "to make it, add --size, as in --size 64M");
        }
        long length = extent.of(ContainerFiles.open(path, false, resources)).size();
        if (length < geometry.dataOffset() + sector) {
            throw new UnsupportedException(
                    path + " is too small: it has " + length + " bytes, and the data begins at "
                            + geometry.dataOffset(),
                    "--size makes a file as large as it needs to be");
        }
        return length;
    }
}
