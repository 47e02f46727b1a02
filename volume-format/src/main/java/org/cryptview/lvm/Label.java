package org.cryptview.lvm;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.cryptview.lvm.Faults.require;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.error.DamagedException;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/**
 * The sector that marks a physical volume.
 *
 * @param end the byte after that sector
 * @param id the name by which the metadata knows this physical volume, without hyphens
 */
record Label(long end, String id, List<Run> metadataAreas) {
    /** LVM counts in these, whatever the disk's own sectors are. */
    static final int SECTOR = 512;

    /** No place lies beyond this, so that sums of two cannot overflow. */
    static final long MOST_BYTES = 1L << 61;

    private static final int SECTORS_SEARCHED = 4;
    private static final int HEADER = 32;
    private static final int ID = 32;
    private static final int LIST_ENTRY = 16;

    /** A label that states another sector than its own belongs to something that starts elsewhere. */
    static Optional<Label> find(Storage disk) throws IOException {
        for (long number = 0; number < Math.min(SECTORS_SEARCHED, disk.size() / SECTOR); number++) {
            ByteBuffer sector = disk.read(number * SECTOR, SECTOR).order(LITTLE_ENDIAN);
            if (text(sector, 0, 8).equals("LABELONE") && sector.getLong(8) == number) {
                require(
                        Checksum.of(sector.slice(20, SECTOR - 20)) == sector.getInt(16),
                        "the label fails its checksum");
                if (text(sector, 24, 8).equals("LVM2 001")) {
                    return Optional.of(parse(sector, (number + 1) * SECTOR));
                }
            }
        }
        return Optional.empty();
    }

    private static Label parse(ByteBuffer sector, long end) throws DamagedException {
        int start = sector.getInt(20);
        require(start >= HEADER && start <= SECTOR - ID - Long.BYTES, "the label's contents lie outside its sector");
        sector.position(start + ID + Long.BYTES);
        // The data areas come first. The text says where the extents are, so they are only stepped over.
        areas(sector);
        List<Run> metadataAreas = areas(sector);
        require(metadataAreas.size() <= 2, "the label lists more than two metadata areas");
        return new Label(end, text(sector, start, ID), metadataAreas);
    }

    private static List<Run> areas(ByteBuffer sector) throws DamagedException {
        List<Run> areas = new ArrayList<>();
        while (sector.remaining() >= LIST_ENTRY) {
            long start = sector.getLong();
            long length = sector.getLong();
            if (start == 0) {
                return areas;
            }
            require(
                    start > 0 && start <= MOST_BYTES && length >= 0 && length <= MOST_BYTES,
                    "the label lists an area that lies beyond any disk");
            areas.add(new Run(start, length));
        }
        throw Faults.damaged("the label's list of areas has no end");
    }

    /** Each byte is one character. */
    static String text(ByteBuffer bytes, int at, int length) {
        return ISO_8859_1.decode(bytes.slice(at, length)).toString();
    }
}
