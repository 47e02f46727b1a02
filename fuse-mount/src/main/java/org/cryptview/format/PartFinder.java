package org.cryptview.format;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.disk.Content;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.veracrypt.OtherVolumePlaces;
import org.cryptview.formats.Containers;
import org.cryptview.os.posix.LvmSystemId;
import org.cryptview.route.Disk;
import org.cryptview.source.Source;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/** Finds the part of a source that the user means. */
final class PartFinder {
    private final ContainerLocation location;
    private final Source source;
    private final Storage whole;
    private final Optional<MbrReading> reading;
    private final Optional<MbrReading> rejected;
    private final Search search;
    private final Disk disk;

    /** What to take if the options name no part. */
    enum Search {
        NONE,
        CONTAINER,
        UNDIVIDED,
        RANDOM
    }

    PartFinder(ContainerLocation location, Source source, Storage whole, Search search) throws IOException {
        this.location = location;
        this.source = source;
        this.whole = whole;
        this.search = search;
        OptionalInt device = source.sectorSize();
        Optional<MbrReading> usual = MbrReading.usual(whole, device);
        Optional<MbrReading> rival = usual.isPresent() ? usual.get().rival() : Optional.empty();
        // What is new on a device goes where the kernel has the partition.
        boolean mayDiffer = search != Search.NONE || device.isEmpty();
        boolean differs = mayDiffer && rival.isPresent() && isLikelier(rival.get(), usual.get());
        reading = differs ? rival : usual;
        rejected = differs ? usual : rival;
        disk = new Disk(location.name(), whole, differs ? tableSectorSize() : device, LvmSystemId::isOwn);
        if (differs) {
            location.user()
                    .tell("cryptview: reading the MBR of " + location.name() + " in sectors of "
                            + rival.get().sectorSize() + " bytes");
        }
    }

    private boolean isLikelier(MbrReading rival, MbrReading usual) throws IOException {
        if (location.start().isPresent()) {
            long start = location.start().getAsLong();
            return location.isTcrypt() && rival.hasPartitionAt(start) && !usual.hasPartitionAt(start);
        }
        return location.isTcrypt()
                ? rival.randomEnds() > usual.randomEnds()
                : search == Search.CONTAINER && rival.hasSignature();
    }

    private OptionalInt tableSectorSize() {
        return reading.map(table -> OptionalInt.of(table.sectorSize())).orElse(OptionalInt.empty());
    }

    Disk disk() {
        return disk;
    }

    SourcePart find() throws IOException {
        Part part = choose();
        return new SourcePart(source, part, part.name().isEmpty() ? OptionalInt.empty() : tableSectorSize());
    }

    private Part choose() throws IOException {
        if (location.part().isPresent()) {
            return disk.named(location.part().get());
        }
        if (location.start().isPresent()) {
            return disk.from(location.start().getAsLong());
        }
        return switch (search) {
            case NONE -> Part.whole(whole);
            case CONTAINER -> disk.container();
            case UNDIVIDED -> disk.undivided();
            case RANDOM -> randomLooking();
        };
    }

    /** A backup header outlives a partition table that was put over its volume. */
    private Part randomLooking() throws IOException {
        try {
            return disk.randomLooking();
        } catch (ContainerException noSinglePart) {
            if (!location.tcrypt().backup() || !OtherVolumePlaces.mayHaveBackupHeader(whole)) {
                throw noSinglePart;
            }
            location.user()
                    .tell("cryptview: no single partition of " + location.name()
                            + " looks encrypted, so trying the whole disk");
            return Part.whole(whole)
                    .readOnly("the volume lies beneath a partition table, and is written only with --start 0");
        }
    }

    /** Where else a VeraCrypt volume may be, if it is not in that place. */
    OtherVolumePlaces elsewhere(SourcePart place) throws IOException {
        OtherVolumePlaces others = new OtherVolumePlaces();
        if (location.header().isPresent() || location.tcrypt().system() || place.isWhole()) {
            return others;
        }
        if (location.tcrypt().backup() && !location.namesAPart()) {
            others.addWholeDisk(whole);
        }
        if (rejected.isPresent()) {
            others.addPartition(rejected.get(), place.part().name());
        }
        return others;
    }

    /** Refuses a start that is that of a disk or of a physical volume. Its parts cannot be named along with a start. */
    static void checkUndivided(FoundContainer found) throws IOException {
        Storage data = found.data();
        Optional<Content> divider =
                Content.of(data).filter(content -> content == Content.LVM || content == Content.PARTITION_TABLE);
        if (divider.isEmpty()
                || Containers.recognises(data)
                || Containers.damagedType(data).isPresent()) {
            return;
        }
        long start = found.place().start();
        throw new UnsupportedException(
                "no container begins at byte " + start + " of " + found.name() + ": it is " + divider.get(),
                wayOn(new Disk(found.name(), data), data, start));
    }

    private static String wayOn(Disk inner, Storage data, long start) throws IOException {
        for (Part part : inner.parts()) {
            List<Run> runs = part.runs();
            if (runs.size() == 1 && Containers.recognises(part.on(data))) {
                return inner.describe(part) + " of that begins at --start "
                        + (start + runs.get(0).start());
            }
        }
        return "leave out --start, to have the partitions and logical volumes searched";
    }
}
