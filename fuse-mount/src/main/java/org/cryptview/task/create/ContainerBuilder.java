package org.cryptview.task.create;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.crypto.Secret;
import org.cryptview.encryption.DataGeometry;
import org.cryptview.encryption.NewContainer;
import org.cryptview.encryption.NewContainerRequest;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.Platform;
import org.cryptview.os.accelerator.GcryptAccelerator;
import org.cryptview.os.posix.FileKind;
import org.cryptview.os.process.Resources;
import org.cryptview.source.SourcePart;
import org.cryptview.source.output.Destination;
import org.cryptview.source.output.Destinations;
import org.cryptview.source.output.FreeSpace;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;
import org.cryptview.volume.Access;
import org.cryptview.volume.Layout;
import org.cryptview.volume.Volume;

/** A container of a known size in the making, with its place claimed. The steps come in the order of these methods. */
public final class ContainerBuilder {
    private final NewContainerRequest request;
    private final SourcePart sourcePart;
    private final NewContainer container;
    private final Destination destination;
    private final long length;

    /**
     * Checks the request, and gets leave to destroy what is there. Nothing is written.
     *
     * @param size of the plaintext. Without one, the file or disk is filled.
     * @param keepingData whether a file that exists keeps the bytes after the header
     * @param largestSector that of the file system which it is to hold
     */
    public ContainerBuilder(
            NewContainerRequest request,
            SourcePart sourcePart,
            OptionalLong size,
            boolean keepingData,
            int largestSector,
            Resources resources)
            throws IOException {
        this.request = request;
        this.sourcePart = sourcePart;
        sourcePart.checkWritable();
        long given = size.isPresent() ? size.getAsLong() : presentLength();
        this.container =
                request.plan(sourcePart, List.of(), Math.min(largestSector, DataGeometry.largestSectorFor(given)));
        this.length = size.isPresent() ? lengthFor(given) : checked(given);
        Destinations destinations = request.destinations(resources);
        this.destination = keepingData ? destinations.inPlace(sourcePart) : destinations.replacing(sourcePart);
        if (size.isPresent() && destination.room().isPresent()) {
            throw new UnsupportedException(
                    "--size applies only to a whole file", "a container always fills its disk or partition");
        }
        container.review(OptionalLong.of(length));
    }

    /** Whether the container goes where its size is given: on a disk, or in a part of something. */
    public static boolean hasFixedSize(SourcePart sourcePart) throws IOException {
        Optional<Path> file = sourcePart.source().file();
        return !sourcePart.isWhole()
                || file.isEmpty()
                || Platform.current().disks().isDisk(FileKind.of(file.get()));
    }

    /** Bytes of plaintext. */
    public long size() {
        return container.sizeIn(length);
    }

    public int sectorSize() {
        return container.sectorSize();
    }

    /** Asks for the secret, and gives the container its length. */
    public void prepare(boolean preallocate, Resources resources) throws IOException {
        container.prepare(resources);
        if (preallocate) {
            destination.preallocate(length);
        } else {
            destination.resize(length);
        }
        container.blank(destination, size());
    }

    /** The plaintext, to be filled. */
    public Volume open() throws IOException {
        DataGeometry geometry = container.geometry();
        try (Secret key = container.volumeKey()) {
            container.clearOldHeader(destination);
            long start = geometry.dataOffset();
            Layout layout = Layout.between(geometry.scheme(), start, start + size(), geometry.firstSector());
            return Volume.open(
                    destination.storage(), layout, key, Access.READ_WRITE, false, GcryptAccelerator.whereFaster());
        }
    }

    /** Adds the header, and commits everything. */
    public void finish() throws IOException {
        container.finish(destination, size());
        FreeSpace.warnIfShort(sourcePart, request.container().user());
    }

    private long presentLength() throws IOException {
        if (sourcePart.source().file().filter(file -> !Files.exists(file)).isPresent()) {
            throw new Failure(
                    ExitCode.NO_CONTAINER,
                    sourcePart.source() + " does not exist",
                    "to make it, add --size, as in --size 64M");
        }
        try (Resources resources = new Resources()) {
            return sourcePart.part().on(sourcePart.source().look(resources)).size();
        }
    }

    private long lengthFor(long size) throws UnsupportedException {
        int unit = container.sizeUnit();
        if (size == 0 || size % unit != 0) {
            throw new UnsupportedException("--size must be a whole number of sectors of " + unit + " bytes");
        }
        return container.lengthFor(size);
    }

    private long checked(long present) throws UnsupportedException {
        if (container.sizeIn(present) <= 0) {
            throw container.tooSmall(sourcePart.source() + " is too small: it has " + present + " bytes");
        }
        return present;
    }
}
