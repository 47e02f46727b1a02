package org.cryptview.options;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.container.Container;
import org.cryptview.error.UnsupportedException;
import org.cryptview.files.ContainerFiles;
import org.cryptview.formats.Containers;
import org.cryptview.storage.Storage;
import org.cryptview.system.Extent;
import org.cryptview.system.Resources;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a container and its header are. */
public final class LocationOptions {
    @Option(
            names = "--type",
            paramLabel = "TYPE",
            description = "One of ${COMPLETION-CANDIDATES}. All but plain are detected; a new container is luks2.")
    private @Nullable ContainerType type;

    @Option(
            names = "--header",
            paramLabel = "FILE",
            description = "The LUKS header is in this file, apart from the data.")
    private @Nullable Path header;

    @Option(
            names = "--partition",
            paramLabel = "N",
            converter = Converters.SmallCount.class,
            description = "The container is this partition of a whole disk.")
    private @Nullable Integer partition;

    @Option(
            names = "--start",
            paramLabel = "BYTES",
            converter = Converters.Size.class,
            description = "The container begins at this byte of a larger image.")
    private @Nullable Long start;

    Optional<ContainerType> type() {
        return Optional.ofNullable(type);
    }

    boolean isPlain() throws UnsupportedException {
        if (type == ContainerType.PLAIN && header != null) {
            throw new UnsupportedException("a plain volume has no header, so --header does not apply");
        }
        return type == ContainerType.PLAIN;
    }

    /** Refuses a container that is not what {@code --type} says. */
    public Container ofTheRightType(Container container) throws UnsupportedException {
        String format = container.info().type();
        if (type != null && !type.covers(format)) {
            throw new UnsupportedException("the container is " + format + ", not " + type, "leave out --type");
        }
        return container;
    }

    boolean namesAPlace() {
        return partition != null || start != null || header != null;
    }

    public Optional<Path> header() {
        return Optional.ofNullable(header);
    }

    /** The part of a file that the options name. It never guesses, so it is safe to write to. */
    public Extent named(Path path) throws IOException {
        if (partition != null && start != null) {
            throw new UnsupportedException("--partition and --start exclude each other");
        }
        if (partition == null && start == null) {
            return Extent.whole(path);
        }
        try (Resources resources = new Resources()) {
            Disk disk = new Disk(path, ContainerFiles.open(path, false, resources));
            return partition != null ? disk.partition(partition) : disk.from(requireNonNull(start));
        }
    }

    /** The same, but without options a disk's only encrypted partition is taken. */
    public Extent located(Path path, Resources resources) throws IOException {
        if (partition != null || start != null) {
            return named(path);
        }
        Disk disk = new Disk(path, ContainerFiles.open(path, false, resources));
        return header == null ? disk.container() : disk.unpartitioned();
    }

    /** Finds a container that has a header, and opens it to be read. */
    public Source find(Path path, Resources resources) throws IOException {
        return find(path, false, resources);
    }

    private Source find(Path path, boolean changing, Resources resources) throws IOException {
        if (type == ContainerType.PLAIN) {
            throw new UnsupportedException("a plain volume has no header, and no key slots");
        }
        Extent extent = located(path, resources);
        Storage data = extent.of(ContainerFiles.open(path, false, resources));
        if (header == null) {
            return new Source(extent, data, data, this::read);
        }
        Source source = new Source(extent, data, ContainerFiles.open(header, false, resources), this::read);
        LikelyMistakes.checkHeader(source, header, changing);
        return source;
    }

    /** Opens a container to change its header, once no other program is doing so. */
    public Container openForChange(Path path, Resources resources) throws IOException {
        Source source = find(path, true, resources);
        Storage area = openHeaderForChange(source.extent(), resources);
        return read(area, header == null ? area : source.data());
    }

    /** The same for a header that need not be sound. */
    public Storage openHeaderForChange(Extent container, Resources resources) throws IOException {
        Extent place = header == null ? container : Extent.whole(header);
        Storage area = place.of(ContainerFiles.open(place.path(), true, resources));
        ContainerFiles.lockHeader(place.path(), true, resources);
        return area;
    }

    private Container read(Storage area, Storage data) throws IOException {
        return ofTheRightType(Containers.open(area, data));
    }
}
