package org.cryptview.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.error.DamagedException;
import org.cryptview.formats.binary.Marks;
import org.cryptview.storage.Storage;

/** Reads a disk's MBR or GPT. */
public final class Partitions {
    static final List<Integer> SECTOR_SIZES = List.of(512, 4096);

    /** Partitioning tools leave up to about this much unused at a disk's end. */
    private static final long SLACK = 2 << 20;

    /** Where ISO 9660 begins. It leaves what comes before to partition tables. */
    private static final int ISO_DESCRIPTORS = 32_768;

    private Partitions() {}

    /** Tells whether storage begins with something known. */
    @FunctionalInterface
    public interface Recogniser {
        /** Looks at signatures only. */
        boolean recognises(Storage storage) throws IOException;
    }

    /**
     * The partitions; none if the disk has no table. No two overlap, except that a hybrid ISO has one for its own
     * image, which may hold the table and others. A GPT needs no MBR, unless something else has taken the disk's start.
     *
     * <p>An MBR does not state its sector size. Unless that is given, it is the one with which more partitions begin
     * with a file system or with something that {@code containers} knows; failing that, 4096 if the disk is then full.
     *
     * @throws DamagedException if the table contradicts itself, or is past a limit
     */
    public static List<Partition> of(Storage disk, OptionalInt sectorSize, Recogniser containers) throws IOException {
        return List.copyOf(table(disk, sectorSize, containers).partitions());
    }

    /** The sector size in which {@link #of} counts the table, with the same arguments; none if there is no table. */
    public static OptionalInt sectorSize(Storage disk, OptionalInt sectorSize, Recogniser containers)
            throws IOException {
        return table(disk, sectorSize, containers).sectorSize();
    }

    private static Table table(Storage disk, OptionalInt sectorSize, Recogniser containers) throws IOException {
        Optional<Content> content = Content.of(disk);
        if (content.isEmpty()) {
            boolean lost = disk.size() > Mbr.LENGTH && !Mbr.isSigned(disk.read(0, Mbr.LENGTH));
            Table found = lost ? Gpt.readUnprotected(disk) : Table.NONE;
            return found.partitions().isEmpty() || containers.recognises(disk) ? Table.NONE : found;
        }
        if (content.get() != Content.PARTITION_TABLE) {
            return Table.NONE;
        }
        ByteBuffer mbr = disk.read(0, Mbr.LENGTH);
        if (Mbr.protectsGpt(mbr)) {
            return apart(disk, Gpt.read(disk, Mbr.lastProtected(mbr)));
        }
        return apart(
                disk, sectorSize.isPresent() ? Mbr.read(disk, sectorSize.getAsInt()) : likelierMbr(disk, containers));
    }

    /** Returns the table, unless two partitions overlap. The entry for a hybrid ISO's own image may hold others whole. */
    static Table apart(Storage disk, Table table) throws IOException {
        long latestImage = isIso(disk) ? ISO_DESCRIPTORS : 0;
        List<Partition> inOrder = table.partitions().stream()
                .sorted(Comparator.comparingLong(Partition::start))
                .toList();
        boolean hybrid = !inOrder.isEmpty() && inOrder.get(0).start() <= latestImage;
        List<Partition> others = inOrder.subList(hybrid ? 1 : 0, inOrder.size());
        for (int i = 0; i < others.size(); i++) {
            Partition next = others.get(i);
            if (i > 0) {
                requireApart(others.get(i - 1), next);
            }
            if (hybrid
                    && (next.start() <= latestImage
                            || next.end() > inOrder.get(0).end())) {
                requireApart(inOrder.get(0), next);
            }
        }
        return table;
    }

    private static void requireApart(Partition one, Partition later) throws DamagedException {
        require(one.end() <= later.start(), "partitions " + one.number() + " and " + later.number() + " overlap");
    }

    static boolean isIso(Storage disk) throws IOException {
        return disk.size() >= ISO_DESCRIPTORS + 6 && Marks.has(disk.read(ISO_DESCRIPTORS, 6), 1, "CD001");
    }

    private static Table likelierMbr(Storage disk, Recogniser containers) throws IOException {
        Table small = Mbr.read(disk, SECTOR_SIZES.get(0));
        Table large = Mbr.read(disk, SECTOR_SIZES.get(1));
        long end = large.partitions().stream().mapToLong(Partition::end).max().orElse(0);
        int forSmall = evidence(disk, small, containers);
        int lead = end > disk.size() && forSmall > 0 ? -1 : evidence(disk, large, containers) - forSmall;
        return lead > 0 || (lead == 0 && end <= disk.size() && end >= disk.size() - SLACK) ? large : small;
    }

    private static int evidence(Storage disk, Table table, Recogniser containers) throws IOException {
        int count = 0;
        for (Partition partition : table.partitions()) {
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
