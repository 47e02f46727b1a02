package org.cryptview.formats.bitlocker;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cryptview.formats.binary.Marks;
import org.cryptview.storage.Storage;

/** The volume's first sector, which says where the metadata is. */
final class BootSector {
    static final String SIGNATURE = "-FVE-FS-";
    static final int LENGTH = 512;
    static final int NAME = 3;
    static final List<Integer> SECTOR_SIZES = List.of(512, 1024, 2048, 4096);

    /** In NTFS, the cluster of the MFT's mirror. Vista puts that of its metadata there. */
    private static final int MIRROR_CLUSTER = 56;

    private static final UUID USUAL = UUID.fromString("4967d63b-2e29-4ad8-8399-f6a339e3d001");
    private static final UUID ENCRYPT_ON_WRITE = UUID.fromString("92a84d3b-dd80-4d0e-9e4e-b1e3284eaed8");
    private static final int GUID_ON_FIXED_DISKS = 160;
    private static final int GUID_ON_TO_GO = 424;

    private final ByteBuffer bytes;
    private final int guidAt;

    private BootSector(ByteBuffer bytes, int guidAt) {
        this.bytes = bytes;
        this.guidAt = guidAt;
    }

    /** A To Go volume poses as FAT, and only the GUID gives it away. Vista has no GUID. */
    static Optional<BootSector> read(Storage storage) throws IOException {
        return BitLockerStructures.read(storage, 0, LENGTH).flatMap(bytes -> {
            boolean named = Marks.has(bytes, NAME, SIGNATURE);
            BootSector boot = new BootSector(bytes, named ? GUID_ON_FIXED_DISKS : GUID_ON_TO_GO);
            return named || (Marks.has(bytes, NAME, "MSWIN4.1") && !boot.isVista())
                    ? Optional.of(boot)
                    : Optional.empty();
        });
    }

    /** One whose start is spoilt, but which still has its GUID. Its sector size cannot be trusted. */
    static Optional<BootSector> readNameless(Storage storage) throws IOException {
        return BitLockerStructures.read(storage, 0, LENGTH)
                .flatMap(bytes -> Stream.of(GUID_ON_FIXED_DISKS, GUID_ON_TO_GO)
                        .map(at -> new BootSector(bytes, at))
                        .filter(boot -> !boot.isVista())
                        .findFirst());
    }

    BootSector withSectorSize(int size) {
        ByteBuffer changed = ByteBuffer.allocate(LENGTH).order(LITTLE_ENDIAN).put(0, bytes, 0, LENGTH);
        return new BootSector(changed.putChar(11, (char) size), guidAt);
    }

    boolean isVista() {
        return !isEncryptOnWrite() && !BitLockerStructures.guid(bytes, guidAt).equals(USUAL);
    }

    boolean isEncryptOnWrite() {
        return BitLockerStructures.guid(bytes, guidAt).equals(ENCRYPT_ON_WRITE);
    }

    boolean isToGo() {
        return guidAt == GUID_ON_TO_GO;
    }

    int sectorSize() {
        return bytes.getChar(11) == 0 ? LENGTH : bytes.getChar(11);
    }

    long clusterSize() {
        return (long) sectorSize() * Math.max(1, Byte.toUnsignedInt(bytes.get(13)));
    }

    /** Vista only: NTFS's own count, which leaves out the spare boot sector at the end. */
    long fileSystemSectors() {
        return bytes.getLong(40);
    }

    List<Long> metadataOffsets() {
        return isVista() ? List.of(bytes.getLong(MIRROR_CLUSTER) * clusterSize()) : offsets(guidAt + 16, 3);
    }

    List<Long> bitmapIndexOffsets() {
        return offsets(guidAt + 40, 2);
    }

    private List<Long> offsets(int at, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> bytes.getLong(at + i * Long.BYTES))
                .toList();
    }

    /** Turns one of Vista's boot sectors back into NTFS's. */
    static ByteBuffer asNtfs(ByteBuffer sector, long mirrorCluster) {
        return sector.order(LITTLE_ENDIAN)
                .put(NAME, "NTFS    ".getBytes(US_ASCII))
                .putLong(MIRROR_CLUSTER, mirrorCluster);
    }
}
