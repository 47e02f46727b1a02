package org.cryptview.formats.bitlocker;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cryptview.container.Container;
import org.cryptview.error.ContainerException;
import org.cryptview.formats.binary.Marks;
import org.cryptview.storage.Storage;

/** What is left of a volume whose boot sector has been written over. */
public final class SpoiltStart {
    /** Windows tends to put the first copy of the metadata some tens of MiB into the volume. */
    private static final long SEARCHED = 96 << 20;

    private static final int CHUNK = 1 << 20;
    private static final int BOOT_AREA_ENTRY = 15;

    private SpoiltStart() {}

    /** Whether the boot sector still has BitLocker's GUID. */
    public static boolean hasGuid(Storage storage) throws IOException {
        return BootSector.readNameless(storage).isPresent();
    }

    /** Searches for a copy of the metadata that lists its own place, as one of a volume further in would not. */
    public static boolean hasMetadata(Storage storage) throws IOException {
        long end = Math.min(SEARCHED, storage.size() - storage.size() % BootSector.LENGTH);
        ByteBuffer chunk = ByteBuffer.allocate((int) Math.min(CHUNK, end));
        for (long start = 0; start < end; start += CHUNK) {
            storage.read(start, chunk.clear().limit((int) Math.min(CHUNK, end - start)));
            for (int at = start == 0 ? BootSector.LENGTH : 0; at < chunk.limit(); at += BootSector.LENGTH) {
                if (chunk.get(at) == '-'
                        && isCopyAt(BitLockerStructures.part(chunk, at, BootSector.LENGTH), start + at)) {
                    return true;
                }
            }
        }
        return false;
    }

    private static boolean isCopyAt(ByteBuffer sector, long offset) {
        return Marks.has(sector, 0, BootSector.SIGNATURE)
                && IntStream.range(0, 3)
                        .anyMatch(copy -> sector.getLong(Metadata.COPY_OFFSETS + copy * Long.BYTES) == offset);
    }

    /**
     * The volume, if the GUID and the offsets after it are left. Without them, nothing would tell an encrypt-on-write
     * volume from one that is encrypted throughout.
     */
    public static Optional<Container> open(Storage storage) throws IOException {
        Optional<BootSector> nameless = BootSector.readNameless(storage);
        if (nameless.isEmpty()) {
            return Optional.empty();
        }
        try {
            // The metadata has the length of the moved boot area both in sectors and in bytes.
            for (int sectorSize : BootSector.SECTOR_SIZES) {
                BootSector boot = nameless.get().withSectorSize(sectorSize);
                Metadata metadata = Metadata.read(storage, boot);
                if (Entry.first(metadata.entries(), BOOT_AREA_ENTRY, BOOT_AREA_ENTRY)
                        .map(entry -> BitLockerStructures.from(entry.value(), 0))
                        .filter(area -> area.limit() >= 16 && area.getLong(8) == metadata.relocatedLength())
                        .isPresent()) {
                    return Optional.of(new BitLockerContainer(storage, boot));
                }
            }
            return Optional.empty();
        } catch (ContainerException tooLittleIsLeft) {
            return Optional.empty();
        }
    }
}
