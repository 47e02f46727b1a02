package org.cryptview.format;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.container.Locked;
import org.cryptview.os.posix.Resources;
import org.cryptview.route.Disk;
import org.cryptview.route.Route;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Layout;

/**
 * A container that has been found, with its files open to be read.
 *
 * @param whole the source that it lies in
 * @param steps the parts of the source that lead to it
 */
public record FoundContainer(
        SourcePart place,
        Storage whole,
        List<Disk.Step> steps,
        Optional<Storage> detachedHeader,
        FoundContainer.Reader reader) {
    /** Reads a header, or stands in for one. */
    @FunctionalInterface
    public interface Reader {
        Locked read(Storage header, Storage data) throws IOException;
    }

    public String name() {
        return place.source().toString();
    }

    public Storage data() {
        return place.part().on(whole);
    }

    /** Reads the header as it is now. Until the container is claimed, another program may replace it. */
    public Locked read() throws IOException {
        Storage data = data();
        return reader.read(detachedHeader.orElse(data), data);
    }

    /** The same, once no writer can come. */
    public FoundContainer claimedToRead(Resources resources) throws IOException {
        return new FoundContainer(place, place.claim(false, resources), steps, detachedHeader, reader);
    }

    /** The way to the whole volume. */
    public Route route(Layout layout) {
        return Route.to(
                whole,
                place.source().readOnlyReason().map(place.part()::readOnly).orElse(place.part()),
                layout);
    }

    /** Tells the file that has the name now from one that has it later. */
    Object identity() throws IOException {
        Optional<Path> file = place.source().file();
        return file.isPresent() ? Files.getAttribute(file.get(), "fileKey") : name();
    }
}
