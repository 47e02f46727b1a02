package org.cryptview.disk;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.error.DamagedException;
import org.cryptview.formats.binary.Marks;
import org.cryptview.storage.Storage;

/** The GUID partition table (UEFI specification, section 5.3). */
final class Gpt {
    private static final int MOST_TABLE_BYTES = 1 << 20;

    static final String SIGNATURE = "EFI PART";
    private static final int LEAST_HEADER = 92;
    private static final int LEAST_ENTRY = 128;

    private Gpt() {}

    /** From the first copy, or else the last. Where a header is found tells the sector size. */
    static List<Partition> read(Storage disk) throws IOException {
        for (boolean first : List.of(true, false)) {
            for (int sectorSize : Partitions.SECTOR_SIZES) {
                long sectors = disk.size() / sectorSize;
                Optional<List<Partition>> table =
                        sectors < 2 ? Optional.empty() : readCopy(disk, sectorSize, first ? 1 : sectors - 1);
                if (table.isPresent()) {
                    return table.get();
                }
            }
        }
        throw Partitions.damaged("neither copy of the GPT passes its checksums");
    }

    private static Optional<List<Partition>> readCopy(Storage disk, int sectorSize, long sector) throws IOException {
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
                ? Optional.of(partitions(header, table, sectorSize))
                : Optional.empty();
    }

    private static List<Partition> partitions(ByteBuffer header, ByteBuffer table, int sectorSize)
            throws DamagedException {
        int entrySize = header.getInt(84);
        long firstUsable = Math.max(2, header.getLong(40));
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
        return partitions;
    }
}
