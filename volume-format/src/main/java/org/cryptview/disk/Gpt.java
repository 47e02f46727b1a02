package org.cryptview.disk;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import org.cryptview.error.DamagedException;
import org.cryptview.formats.binary.Marks;
import org.cryptview.storage.Storage;

/** The GUID partition table (UEFI specification, section 5.3). */
final class Gpt {
    private static final int MOST_TABLE_BYTES = 1 << 20;

    /** File systems have their first superblock before this byte. */
    private static final int SUPERBLOCKS_END = 68 << 10;

    static final String SIGNATURE = "EFI PART";
    private static final int LEAST_HEADER = 92;
    private static final int LEAST_ENTRY = 128;

    private Gpt() {}

    /** A header and its entries, whose checksums hold. */
    private record Copy(ByteBuffer header, ByteBuffer table, int sectorSize) {}

    /** From the first copy, or else the last. Where a header is found tells the sector size. */
    static Table read(Storage disk, long lastProtected) throws IOException {
        for (LongUnaryOperator place : List.<LongUnaryOperator>of(all -> 1, all -> all - 1, all -> lastProtected)) {
            for (int sectorSize : Partitions.SECTOR_SIZES) {
                Optional<Copy> copy = readCopy(disk, sectorSize, place.applyAsLong(disk.size() / sectorSize));
                if (copy.isPresent()) {
                    return partitions(disk, copy.get());
                }
            }
        }
        throw Partitions.damaged("neither copy of the GPT passes its checksums");
    }

    /** Where no MBR vouches for a GPT, only one that is sound and not outdated counts. None is no fault. */
    static Table readUnprotected(Storage disk) throws IOException {
        try {
            for (int sectorSize : Partitions.SECTOR_SIZES) {
                Optional<Copy> first = readCopy(disk, sectorSize, 1);
                if (first.isPresent()) {
                    return Partitions.apart(disk, partitions(disk, first.get()));
                }
                long sector = disk.size() / sectorSize - 1;
                Optional<Copy> last = readCopy(disk, sectorSize, sector);
                if (last.isPresent() && last.get().header().getLong(24) == sector) {
                    Table table = Partitions.apart(disk, partitions(disk, last.get()));
                    return isOutdated(disk, last.get(), table.partitions()) ? Table.NONE : table;
                }
            }
            return Table.NONE;
        } catch (DamagedException unsound) {
            return Table.NONE;
        }
    }

    /** The last copy outlives the table. What came after it shows as something else in the first copy's room. */
    private static boolean isOutdated(Storage disk, Copy last, List<Partition> partitions) throws IOException {
        int from = 2 * last.sectorSize();
        long to = partitions.stream()
                .mapToLong(Partition::start)
                .reduce(Math.min(SUPERBLOCKS_END, disk.size()), Math::min);
        ByteBuffer room = disk.read(0, (int) to);
        return IntStream.range(from, room.limit())
                .anyMatch(at -> room.get(at) != 0
                        && (at - from >= last.table().limit()
                                || room.get(at) != last.table().get(at - from)));
    }

    private static Optional<Copy> readCopy(Storage disk, int sectorSize, long sector) throws IOException {
        if (sector < 1 || sector >= disk.size() / sectorSize) {
            return Optional.empty();
        }
        ByteBuffer header = disk.read(sector * sectorSize, sectorSize).order(LITTLE_ENDIAN);
        int headerSize = header.getInt(12);
        int headerCrc = header.getInt(16);
        if (!Marks.has(header, 0, SIGNATURE)
                || headerSize < LEAST_HEADER
                || headerSize > sectorSize
                || Marks.crc(header.putInt(16, 0).slice(0, headerSize)) != headerCrc) {
            return Optional.empty();
        }
        int entrySize = header.getInt(84);
        long tableSize = Integer.toUnsignedLong(header.getInt(80)) * entrySize;
        long tableSector = header.getLong(72);
        Partitions.require(entrySize >= LEAST_ENTRY, "the GPT's entries have " + entrySize + " bytes");
        Partitions.require(tableSize <= MOST_TABLE_BYTES, "the GPT's entries take more than the limit of 1 MiB");
        if (tableSector < 0 || tableSector > Math.floorDiv(disk.size() - tableSize, sectorSize)) {
            return Optional.empty();
        }
        ByteBuffer table = disk.read(tableSector * sectorSize, (int) tableSize).order(LITTLE_ENDIAN);
        return Marks.crc(table) == header.getInt(88)
                ? Optional.of(new Copy(header, table, sectorSize))
                : Optional.empty();
    }

    private static Table partitions(Storage disk, Copy copy) throws IOException {
        ByteBuffer header = copy.header();
        ByteBuffer table = copy.table();
        int sectorSize = copy.sectorSize();
        int entrySize = header.getInt(84);
        long firstUsable = Partitions.isIso(disk) ? 0 : Math.max(2, header.getLong(40));
        long lastUsable = Math.min(header.getLong(48), (1L << 60) / sectorSize);
        List<Partition> partitions = new ArrayList<>();
        for (int at = 0; at < table.limit(); at += entrySize) {
            int number = at / entrySize + 1;
            long first = table.getLong(at + 32);
            long last = table.getLong(at + 40);
            if (table.getLong(at) != 0 || table.getLong(at + 8) != 0) {
                Partitions.require(
                        firstUsable <= first && first <= last && last <= lastUsable,
                        "partition " + number + " lies outside the usable sectors");
                partitions.add(new Partition(number, first * sectorSize, (last - first + 1) * sectorSize));
            }
        }
        return new Table(partitions, sectorSize);
    }
}
