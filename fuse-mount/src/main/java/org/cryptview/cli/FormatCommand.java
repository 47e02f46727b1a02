package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.cryptview.access.Geometry;
import org.cryptview.creation.Creation;
import org.cryptview.creation.NewContainer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.options.Converters;
import org.cryptview.options.CreationOptions;
import org.cryptview.output.Destination;
import org.cryptview.report.ExitCode;
import org.cryptview.report.Failure;
import org.cryptview.source.Place;
import org.cryptview.system.Resources;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code cryptview format}. */
@Command(
        name = "format",
        header = "Make a new, empty container, by default LUKS2.",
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
        Creation creation = options.of(name, true, user);
        Place place = creation.location().forWriting();
        place.checkWritable();
        long given = size != null ? size : presentLength(place);
        NewContainer container = creation.plan(place, List.of(), Geometry.largestSectorFor(given));
        long length = checked(given, container.geometry());
        Destination destination = creation.destinations(resources).inPlace(place);
        if (size != null && destination.room().isPresent()) {
            throw new UnsupportedException(
                    "--size applies only to a whole file", "a container always fills its disk or partition");
        }
        container.geometry().checkFills(length);
        container.geometry().warnOfPoorChoices(user);
        container.prepare(resources);
        destination.resize(length);
        container.finish(destination);
    }

    private long presentLength(Place place) throws IOException {
        if (place.source().file().filter(file -> !Files.exists(file)).isPresent()) {
            throw new Failure(
                    ExitCode.NO_CONTAINER, name + " does not exist", "to make it, add --size, as in --size 64M");
        }
        try (Resources resources = new Resources()) {
            return place.part().on(place.source().look(resources)).size();
        }
    }

    /** The length of the whole container. */
    private long checked(long given, Geometry geometry) throws UnsupportedException {
        int sector = geometry.scheme().sectorSize();
        if (size != null && (given == 0 || given % sector != 0)) {
            throw new UnsupportedException("--size must be a whole number of sectors of " + sector + " bytes");
        }
        if (size == null && given < geometry.dataOffset() + sector) {
            throw new UnsupportedException(
                    name + " is too small: it has " + given + " bytes, and the data begins at " + geometry.dataOffset(),
                    "--size makes a file as large as it needs to be, and --type luks1 has a smaller header");
        }
        return size == null ? given : geometry.dataOffset() + given;
    }
}
