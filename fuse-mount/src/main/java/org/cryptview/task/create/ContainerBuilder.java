package org.cryptview.task.create;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.ContainerLocation;
import org.cryptview.format.DataGeometry;
import org.cryptview.format.NewContainer;
import org.cryptview.format.NewContainerRequest;
import org.cryptview.os.Platform;
import org.cryptview.os.accelerator.GcryptAccelerator;
import org.cryptview.os.posix.FileKind;
import org.cryptview.os.posix.Resources;
import org.cryptview.source.SourcePart;
import org.cryptview.source.output.Destination;
import org.cryptview.source.output.Destinations;
import org.cryptview.source.output.FreeSpaceWarning;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;
import org.cryptview.user.ProgressMeter;
import org.cryptview.volume.Access;
import org.cryptview.volume.Integrity;
import org.cryptview.volume.Layout;
import org.cryptview.volume.Volume;

/** A container of a known size in the making, with its place claimed. The steps come in the order of these methods. */
public final class ContainerBuilder {
    private final NewContainerRequest wishes;
    private final SourcePart place;
    private final NewContainer container;
    private final Destination destination;
    private final long length;

    /**
     * Checks the wishes, and gets leave to destroy what is there. Nothing is written.
     *
     * @param size of the plaintext. Without one, the file or disk is filled.
     * @param keepingData whether a file that exists keeps the bytes after the header
     * @param largestSector that of the file system which it is to hold
     * @param inputs other files that the command reads
     */
    public ContainerBuilder(
            NewContainerRequest wishes,
            OptionalLong size,
            boolean keepingData,
            int largestSector,
            List<Path> inputs,
            Resources resources)
            throws IOException {
        this.wishes = wishes;
        this.place = wishes.location().forWriting();
        place.checkWritable();
        long given = size.isPresent() ? size.getAsLong() : presentLength();
        this.container = wishes.plan(place, inputs, Math.min(largestSector, DataGeometry.largestSectorFor(given)));
        this.length = size.isPresent() ? lengthFor(given) : checked(given);
        Destinations destinations = wishes.destinations(resources);
        this.destination = keepingData ? destinations.inPlace(place) : destinations.replacing(place);
        if (size.isPresent() && destination.room().isPresent()) {
            throw new UnsupportedException(
                    "--size applies only to a whole file", "a container always fills its disk or partition");
        }
        container.geometry().checkFills(length);
        container.warnOfPoorChoices(wishes.location().user());
    }

    /** Whether the container goes where its size is given: on a disk, or in a part of something. */
    public static boolean hasFixedSize(ContainerLocation location) throws IOException {
        SourcePart place = location.forWriting();
        Optional<Path> file = place.source().file();
        return !place.isWhole() || file.isEmpty() || Platform.current().disks().isDisk(FileKind.of(file.get()));
    }

    /** Bytes of plaintext. */
    public long size() {
        return container.geometry().sizeUpTo(length - container.trailerLength());
    }

    public int sectorSize() {
        return container.sectorSize();
    }

    /** Asks for the secret, and gives the container its length. */
    public void prepare(boolean preallocate, Resources resources) throws IOException {
        prepare(preallocate, (position, zeros) -> {}, resources);
    }

    /** The same, with what a volume with tags holds at first. */
    public void prepare(boolean preallocate, Integrity.Filler content, Resources resources) throws IOException {
        container.prepare(resources);
        if (preallocate) {
            destination.preallocate(length);
        } else {
            destination.resize(length);
        }
        container.blank(destination, dataEnd());
        if (container.geometry().hasTags()) {
            writeTags(content);
        }
    }

    private void writeTags(Integrity.Filler content) throws IOException {
        DataGeometry geometry = container.geometry();
        container.clearOldHeader(destination);
        try (Secret key = container.volumeKey();
                ProgressMeter progress = wishes.location().user().meter("Writing tags", OptionalLong.of(size()))) {
            Integrity.format(
                    destination.storage(), geometry.dataOffset(), geometry.scheme(), key, (position, chunk) -> {
                        progress.add(chunk.remaining());
                        content.fill(position, chunk);
                    });
        }
    }

    /** The plaintext, to be filled. */
    public Volume open() throws IOException {
        DataGeometry geometry = container.geometry();
        try (Secret key = container.volumeKey()) {
            container.clearOldHeader(destination);
            return Volume.open(
                    destination.storage(),
                    Layout.between(
                            geometry.scheme(),
                            geometry.dataOffset(),
                            geometry.dataOffset() + size(),
                            geometry.firstSector()),
                    key,
                    Access.READ_WRITE,
                    false,
                    GcryptAccelerator.whereFaster());
        }
    }

    /** Adds the header, and commits everything. */
    public void finish() throws IOException {
        container.finish(destination, dataEnd());
        FreeSpaceWarning.check(place, wishes.location().user());
    }

    private long dataEnd() {
        return container.geometry().endFor(size());
    }

    private long presentLength() throws IOException {
        if (place.source().file().filter(file -> !Files.exists(file)).isPresent()) {
            throw new Failure(
                    ExitCode.NO_CONTAINER,
                    place.source() + " does not exist",
                    "to make it, add --size, as in --size 64M");
        }
        try (Resources resources = new Resources()) {
            return place.part().on(place.source().look(resources)).size();
        }
    }

    private long lengthFor(long size) throws UnsupportedException {
        int unit = Math.max(container.geometry().sizeUnit(), container.sectorSize());
        if (size == 0 || size % unit != 0) {
            throw new UnsupportedException("--size must be a whole number of sectors of " + unit + " bytes");
        }
        return container.geometry().endFor(size) + container.trailerLength();
    }

    private long checked(long present) throws UnsupportedException {
        DataGeometry geometry = container.geometry();
        if (geometry.sizeUpTo(present - container.trailerLength()) <= 0) {
            throw new UnsupportedException(
                    place.source() + " is too small: it has " + present + " bytes, and "
                            + (geometry.hasTags()
                                    ? "with a journal and tags it needs at least " + lengthFor(geometry.sizeUnit())
                                    : "the data begins at " + geometry.dataOffset()),
                    "--size makes a file as large as it needs to be"
                            + (geometry.hasTags() ? "" : ", and --type luks1 has a smaller header"));
        }
        return present;
    }
}
