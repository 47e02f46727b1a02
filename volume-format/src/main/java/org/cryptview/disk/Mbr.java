package org.cryptview.disk;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.cryptview.storage.Storage;

/** The classic partition table, with its chain of logical partitions. */
final class Mbr {
    static final int LENGTH = 512;
    private static final int MOST_LOGICAL = 256;

    private static final int FIRST_ENTRY = 446;
    private static final int ENTRY_LENGTH = 16;
    private static final int PROTECTS_GPT = 0xee;
    private static final Set<Integer> EXTENDED = Set.of(0x05, 0x0f, 0x85);

    private Mbr() {}

    /** The numbers are in sectors. */
    private record Slot(int index, int status, int type, long start, long length) {}

    static boolean isTable(ByteBuffer sector) {
        List<Slot> slots = slots(sector);
        return isSigned(sector) && !slots.isEmpty() && slots.stream().allMatch(slot -> (slot.status() & 0x7f) == 0);
    }

    static boolean protectsGpt(ByteBuffer sector) {
        return slots(sector).stream().anyMatch(slot -> slot.type() == PROTECTS_GPT);
    }

    /** The last sector of the disk that the GPT was made for, which a copy on a larger disk does not end with. */
    static long lastProtected(ByteBuffer sector) {
        return slots(sector).stream()
                .filter(slot -> slot.type() == PROTECTS_GPT)
                .mapToLong(slot -> slot.start() + slot.length() - 1)
                .max()
                .orElse(0);
    }

    static Table read(Storage disk, int sectorSize) throws IOException {
        List<Partition> partitions = new ArrayList<>();
        List<Partition> logical = new ArrayList<>();
        for (Slot slot : slots(disk.read(0, LENGTH))) {
            if (EXTENDED.contains(slot.type())) {
                Partitions.require(slot.start() > 0, "partition " + (slot.index() + 1) + " covers the table itself");
                followChain(disk, sectorSize, slot, logical);
            } else {
                partitions.add(new Partition(slot.index() + 1, slot.start() * sectorSize, slot.length() * sectorSize));
            }
        }
        partitions.addAll(logical);
        return new Table(partitions, sectorSize);
    }

    /** Each link has a partition, counted from the link, and the next link, counted from the extended partition. */
    private static void followChain(Storage disk, int sectorSize, Slot extended, List<Partition> logical)
            throws IOException {
        Set<Long> seen = new HashSet<>();
        long link = extended.start();
        while (link >= 0 && link * sectorSize + LENGTH <= disk.size()) {
            Partitions.require(seen.add(link), "the chain of logical partitions loops");
            Partitions.require(
                    seen.size() <= MOST_LOGICAL, "it has more logical partitions than the limit of " + MOST_LOGICAL);
            ByteBuffer sector = disk.read(link * sectorSize, LENGTH);
            long next = -1;
            for (Slot slot : isSigned(sector) ? slots(sector) : List.<Slot>of()) {
                long start = link + slot.start();
                if (EXTENDED.contains(slot.type())) {
                    next = extended.start() + slot.start();
                } else {
                    Partitions.require(
                            start > link && start + slot.length() <= extended.start() + extended.length(),
                            "a logical partition leaves the extended one, or covers its own table");
                    logical.add(new Partition(5 + logical.size(), start * sectorSize, slot.length() * sectorSize));
                }
            }
            link = next;
        }
    }

    static boolean isSigned(ByteBuffer sector) {
        return sector.get(510) == 0x55 && sector.get(511) == (byte) 0xaa;
    }

    private static List<Slot> slots(ByteBuffer sector) {
        return IntStream.range(0, 4)
                .mapToObj(index -> {
                    ByteBuffer entry = sector.slice(FIRST_ENTRY + index * ENTRY_LENGTH, ENTRY_LENGTH)
                            .order(LITTLE_ENDIAN);
                    return new Slot(
                            index,
                            entry.get(0),
                            Byte.toUnsignedInt(entry.get(4)),
                            Integer.toUnsignedLong(entry.getInt(8)),
                            Integer.toUnsignedLong(entry.getInt(12)));
                })
                .filter(slot -> slot.type() != 0 && slot.length() != 0)
                .toList();
    }
}
