package org.cryptview.encryption;

import java.io.IOException;
import java.util.Optional;
import java.util.OptionalInt;
import org.apache.commons.io.function.IOFunction;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Disk;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.Source;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Part;
import org.cryptview.storage.Storage;

/** Opens a source, and finds the partition or logical volume in it that the user means. */
public final class PartFinder {
    private final ContainerRequest request;
    private final ContainerLocation location;
    private final Resources resources;
    private final Source source;
    private final Storage whole;
    private final Optional<MbrReading> reading;
    private final Optional<MbrReading> rejected;
    private final Disk disk;

    /** An MBR does not state its sector size. This tells whether the less usual one fits what is looked for. */
    @FunctionalInterface
    public interface MbrPreference {
        boolean prefers(MbrReading rival, MbrReading usual, boolean isDevice) throws IOException;
    }

    public PartFinder(ContainerRequest request, MbrPreference preference, Resources resources) throws IOException {
        this.request = request;
        this.location = request.location();
        this.resources = resources;
        if (location.part().isPresent() && location.start().isPresent()) {
            throw new UnsupportedException("--partition and --start exclude each other");
        }
        source = location.guarded(location.source());
        source.warning().ifPresent(location.user()::warn);
        whole = source.look(resources);
        if (request.operation().mayWriteToExisting()) {
            source.warningForWriter().ifPresent(location.user()::warn);
        }
        OptionalInt device = source.sectorSize();
        Optional<MbrReading> usual = MbrReading.usual(whole, device);
        Optional<MbrReading> rival = usual.isPresent() ? usual.get().rival() : Optional.empty();
        boolean differs = rival.isPresent() && preference.prefers(rival.get(), usual.get(), device.isPresent());
        reading = differs ? rival : usual;
        rejected = differs ? usual : rival;
        disk = new Disk(location.name(), whole, differs ? tableSectorSize() : device, LvmSystemId::isOwn);
        if (differs) {
            location.user()
                    .tell("cryptview: reading the MBR of " + location.name() + " in sectors of "
                            + rival.get().sectorSize() + " bytes");
        }
    }

    private OptionalInt tableSectorSize() {
        return reading.map(table -> OptionalInt.of(table.sectorSize())).orElse(OptionalInt.empty());
    }

    public Storage whole() {
        return whole;
    }

    /** The MBR in the sector size that was not taken. */
    public Optional<MbrReading> rejectedMbr() {
        return rejected;
    }

    /** What the options name, and else the whole source. */
    public SourcePart named() throws IOException {
        return find(undivided -> Part.whole(whole));
    }

    /** The search chooses a part if the options name none. */
    public SourcePart find(IOFunction<Disk, Part> search) throws IOException {
        Part part = location.part().isPresent()
                ? disk.named(location.part().get())
                : location.start().isPresent() ? disk.from(location.start().getAsLong()) : search.apply(disk);
        if (!location.namesAPart() && !part.name().isEmpty()) {
            location.user().tell("cryptview: in " + location.name() + ", using " + disk.describe(part));
        }
        return new SourcePart(source, part, part.name().isEmpty() ? OptionalInt.empty() : tableSectorSize());
    }

    /** The container in a part that was found, with its header there or in the file after {@code --header}. */
    public LockedContainer containerIn(SourcePart sourcePart, LockedContainer.HeaderReader reader) throws IOException {
        Optional<Storage> detached = Optional.empty();
        if (location.header().isPresent()) {
            detached = Optional.of(ContainerFiles.open(location.header().get(), false, resources));
        } else {
            disk.checkRaid(sourcePart.part()).ifPresent(location.user()::warn);
        }
        return new LockedContainer(request, sourcePart, whole, disk.stepsTo(sourcePart.part()), detached, reader);
    }
}
