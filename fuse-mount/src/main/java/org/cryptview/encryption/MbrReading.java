package org.cryptview.encryption;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.disk.Content;
import org.cryptview.disk.Partition;
import org.cryptview.disk.Partitions;
import org.cryptview.error.DamagedException;
import org.cryptview.formats.Containers;
import org.cryptview.storage.Storage;

/**
 * A partition table, counted in sectors of some size. An MBR does not state that size, and even a device can mislead:
 * some USB enclosures show a disk in sectors of 4096 bytes, and others show the same disk in sectors of 512.
 */
public record MbrReading(Storage disk, int sectorSize, List<Partition> partitions) {
    private static final int SMALL = 512;
    private static final int LARGE = 4096;

    /** In the device's sectors, or else in those that the library finds likelier. Nothing if there is no sound table. */
    static Optional<MbrReading> usual(Storage disk, OptionalInt deviceSectorSize) throws IOException {
        try {
            OptionalInt size = Containers.recognises(disk)
                    ? OptionalInt.empty()
                    : Partitions.sectorSize(disk, deviceSectorSize, Containers::recognises);
            return size.isPresent() ? Optional.of(in(disk, size.getAsInt())) : Optional.empty();
        } catch (DamagedException reportedWhereItMatters) {
            return Optional.empty();
        }
    }

    private static MbrReading in(Storage disk, int sectorSize) throws IOException {
        return new MbrReading(
                disk, sectorSize, Partitions.of(disk, OptionalInt.of(sectorSize), Containers::recognises));
    }

    /** The same table in the other sector size, if it then fits the disk and no signature vouches for this one. */
    Optional<MbrReading> rival() throws IOException {
        try {
            MbrReading other = in(disk, sectorSize == SMALL ? LARGE : SMALL);
            boolean fits = other.partitions.stream().allMatch(partition -> partition.end() <= disk.size());
            // A GPT reads the same in both.
            return fits && !other.partitions.equals(partitions) && !hasSignature()
                    ? Optional.of(other)
                    : Optional.empty();
        } catch (DamagedException unsoundInThatSize) {
            return Optional.empty();
        }
    }

    /** Whether a partition begins with a container or a file system. */
    public boolean hasSignature() throws IOException {
        for (Partition partition : partitions) {
            Storage bytes = partition.on(disk);
            if (Containers.recognises(bytes)
                    || Content.of(bytes)
                            .filter(found -> found != Content.PARTITION_TABLE)
                            .isPresent()) {
                return true;
            }
        }
        return false;
    }

    /** How many of the partitions' first and last sectors look random, as both do in a volume without a signature. */
    public int randomEnds() throws IOException {
        int count = 0;
        for (Partition partition : partitions) {
            Storage bytes = partition.on(disk);
            if (bytes.size() >= SMALL) {
                count += Content.looksRandom(bytes) ? 1 : 0;
                count += Content.looksRandom(bytes.slice(bytes.size() - SMALL, SMALL)) ? 1 : 0;
            }
        }
        return count;
    }

    public boolean hasPartitionAt(long start) {
        return partitions.stream().anyMatch(partition -> partition.start() == start);
    }
}
