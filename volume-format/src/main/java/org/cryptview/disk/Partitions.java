package org.cryptview.disk;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.error.DamagedException;
import org.cryptview.storage.Storage;

/** Reads a disk's MBR or GPT. */
public final class Partitions {
    static final List<Integer> SECTOR_SIZES = List.of(512, 4096);

    /** Partitioning tools leave up to about this much unused at a disk's end. */
    private static final long SLACK = 2 << 20;

    private Partitions() {}

    /** Tells whether storage begins with something known. */
    @FunctionalInterface
    public interface Recogniser {
        /** Looks at signatures only. */
        boolean recognises(Storage storage) throws IOException;
    }

    /**
     * The partitions, of which no two overlap; none if the disk has no table.
     *
     * <p>An MBR does not state its sector size. Unless that is given, it is the one with which more partitions begin
     * with a file system or with something that {@code containers} knows; failing that, 4096 if the disk is then full.
     *
     * @throws DamagedException if the table contradicts itself, or is past a limit
     */
    public static List<Partition> of(Storage disk, OptionalInt sectorSize, Recogniser containers) throws IOException {
        if (!Content.of(disk).equals(Optional.of(Content.PARTITION_TABLE))) {
            return List.of();
        }
        List<Partition> partitions;
        if (Mbr.protectsGpt(disk.read(0, Mbr.LENGTH))) {
            partitions = Gpt.read(disk);
        } else {
            partitions = sectorSize.isPresent() ? Mbr.read(disk, sectorSize.getAsInt()) : likelierMbr(disk, containers);
        }
        List<Partition> inOrder = partitions.stream()
                .sorted(Comparator.comparingLong(Partition::start))
                .toList();
        for (int i = 1; i < inOrder.size(); i++) {
            require(
                    inOrder.get(i - 1).end() <= inOrder.get(i).start(),
                    "partitions " + inOrder.get(i - 1).number() + " and "
                            + inOrder.get(i).number() + " overlap");
        }
        return List.copyOf(partitions);
    }

    private static List<Partition> likelierMbr(Storage disk, Recogniser containers) throws IOException {
        List<Partition> small = Mbr.read(disk, SECTOR_SIZES.get(0));
        List<Partition> large = Mbr.read(disk, SECTOR_SIZES.get(1));
        long end = large.stream().mapToLong(Partition::end).max().orElse(0);
        int forSmall = evidence(disk, small, containers);
        int lead = end > disk.size() && forSmall > 0 ? -1 : evidence(disk, large, containers) - forSmall;
        return lead > 0 || (lead == 0 && end <= disk.size() && end >= disk.size() - SLACK) ? large : small;
    }

    private static int evidence(Storage disk, List<Partition> partitions, Recogniser containers) throws IOException {
        int count = 0;
        for (Partition partition : partitions) {
            Storage part = partition.on(disk);
            // A logical partition was found only because a link of the chain was where this sector size puts it.
            if (partition.number() > 4
                    || containers.recognises(part)
                    || Content.of(part)
                            .filter(found -> found != Content.PARTITION_TABLE)
                            .isPresent()) {
                count++;
            }
        }
        return count;
    }

    static void require(boolean condition, String fault) throws DamagedException {
        if (!condition) {
            throw damaged(fault);
        }
    }

    static DamagedException damaged(String fault) {
        return new DamagedException(
                "damaged partition table: " + fault, "--start BYTES names a container's place without it");
    }
}
