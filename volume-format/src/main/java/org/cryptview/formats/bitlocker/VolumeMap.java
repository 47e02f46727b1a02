package org.cryptview.formats.bitlocker;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.formats.binary.Marks;
import org.cryptview.formats.bitlocker.DiskMap.Kind;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Region;

/** Works out the plaintext's regions: what is encrypted, what was moved, and what is BitLocker's own. */
final class VolumeMap {
    private static final int VISTA_PLAIN_START = 8192;
    private static final int VISTA_METADATA_ROOM = 16 * 1024;

    private final Storage storage;
    private final BootSector boot;
    private final Metadata metadata;
    private final int sectorSize;
    private final long present;
    private final long fullSize;

    VolumeMap(Storage storage, BootSector boot, Metadata metadata) throws DamagedException {
        this.storage = storage;
        this.boot = boot;
        this.metadata = metadata;
        this.sectorSize = boot.sectorSize();
        this.present = storage.size() - storage.size() % sectorSize;
        this.fullSize = statedSize();
        BitLockerStructures.require(size() > VISTA_PLAIN_START, "its size is only " + size() + " bytes");
    }

    /** In a conversion the metadata has no size but that of the encrypted part. */
    private long statedSize() throws DamagedException {
        if (boot.isVista()) {
            long sectors = boot.fileSystemSectors();
            BitLockerStructures.require(
                    sectors >= 0 && sectors < BitLockerStructures.LARGEST_OFFSET / sectorSize,
                    "its number of sectors is too large");
            return sectors * sectorSize == present ? present : (sectors + 1) * sectorSize;
        }
        return isSettled() ? metadata.encryptedLength() : Math.max(present, metadata.encryptedLength());
    }

    long size() {
        return Math.min(present, fullSize);
    }

    private boolean isSettled() {
        return metadata.state() == Metadata.ENCRYPTED && metadata.nextState() == Metadata.ENCRYPTED;
    }

    String state() {
        if (boot.isEncryptOnWrite()) {
            return "encrypt-on-write";
        }
        return switch (metadata.state()) {
            case Metadata.DECRYPTED -> "decrypted";
            case Metadata.PAUSED -> "paused in conversion";
            case Metadata.ENCRYPTED, Metadata.CONVERTING, Metadata.CONVERTING_WITH_LOG ->
                isSettled() ? "encrypted" : "in conversion";
            default -> "unknown (" + metadata.state() + ")";
        };
    }

    Optional<String> readOnlyReason() {
        List<String> reasons = new ArrayList<>();
        if (present < fullSize) {
            reasons.add("the image is cut short: it has " + present + " of the volume's " + fullSize + " bytes");
        }
        if (!isSettled() || boot.isEncryptOnWrite()) {
            reasons.add("the volume's state is '" + state() + "', in which only Windows can write to it");
        }
        return reasons.stream().reduce((first, second) -> first + "; " + second);
    }

    /** Whether all that keeps it from being written is its stated size, while BitLocker's own data is all there. */
    boolean mayBeShrunk() throws DamagedException {
        if (present >= fullSize || !isSettled() || boot.isEncryptOnWrite() || boot.isVista()) {
            return false;
        }
        for (int copy = 0; copy < 3; copy++) {
            if (metadata.copyOffset(copy) + Metadata.ROOM > present) {
                return false;
            }
        }
        return metadata.relocatedOffset() + metadata.relocatedLength() <= present;
    }

    List<Region> regions() throws IOException {
        DiskMap map = new DiskMap();
        Optional<Bitmaps> bitmaps = boot.isEncryptOnWrite() && metadata.state() != Metadata.DECRYPTED
                ? Optional.of(new Bitmaps(storage, boot))
                : Optional.empty();
        if (bitmaps.isPresent()) {
            bitmaps.get().markChunks(map);
        } else {
            map.mark(0, size(), Kind.PLAIN);
            map.mark(0, encryptedLength(), Kind.ENCRYPTED);
        }
        List<Region> regions = new ArrayList<>(boot.isVista() ? vistaStart() : relocatedStart(map));
        long start = regions.stream().mapToLong(Region::length).sum();
        long room = boot.isVista() ? Math.max(VISTA_METADATA_ROOM, boot.clusterSize()) : Metadata.ROOM;
        for (int copy = 0; copy < 3; copy++) {
            long offset = metadata.copyOffset(copy);
            BitLockerStructures.require(
                    offset >= start && isClearOfRelocation(offset, room), "its metadata overlaps the boot area");
            map.mark(offset, room, Kind.RESERVED);
        }
        if (bitmaps.isPresent()) {
            bitmaps.get().markOwnRanges(map);
        }
        Optional<Region> spare = boot.isVista() ? vistaSpareBootSector() : Optional.empty();
        regions.addAll(map.regions(start, size() - spare.map(Region::length).orElse(0L), sectorSize));
        spare.ifPresent(regions::add);
        return regions;
    }

    /** A conversion moves one boundary: all before it is encrypted, and all after it plain. */
    private long encryptedLength() throws ContainerException {
        int state = metadata.state();
        if (state < Metadata.DECRYPTED || state > Metadata.CONVERTING) {
            throw DiskMap.unknowable("its state is " + state());
        }
        if (isSettled() || state == Metadata.DECRYPTED) {
            return isSettled() ? size() : 0;
        }
        if (state == Metadata.CONVERTING_WITH_LOG && metadata.bytesInFlight() != 0) {
            throw DiskMap.unknowable("it was detached while " + metadata.bytesInFlight() + " bytes at "
                    + metadata.encryptedLength() + " were being converted");
        }
        if (boot.isVista() && metadata.encryptedLength() == 0) {
            throw DiskMap.unknowable("it does not say how far its conversion has come");
        }
        return metadata.encryptedLength();
    }

    /** Reads the moved sectors where they are, and then hides them there. */
    private List<Region> relocatedStart(DiskMap map) throws ContainerException {
        long offset = metadata.relocatedOffset();
        long length = metadata.relocatedLength();
        BitLockerStructures.require(
                length > 0 && offset >= length, "the relocated boot area is empty or overlaps its own origin");
        BitLockerStructures.require(
                offset + length <= size(),
                "the relocated boot area lies past the end of the image, which may be cut short");
        List<Region> regions = map.regions(offset, offset + length, sectorSize);
        map.mark(offset, length, Kind.RESERVED);
        return regions;
    }

    private boolean isClearOfRelocation(long offset, long length) throws DamagedException {
        return boot.isVista()
                || offset + length <= metadata.relocatedOffset()
                || offset >= metadata.relocatedOffset() + metadata.relocatedLength();
    }

    /** Vista moves nothing. It changes two fields of the boot sector, and leaves the boot code plain. */
    private List<Region> vistaStart() throws IOException {
        return List.of(
                new Region.Fixed(BootSector.asNtfs(storage.read(0, sectorSize), metadata.mirrorCluster())),
                new Region.Plain(VISTA_PLAIN_START - sectorSize, sectorSize));
    }

    /** NTFS keeps a copy of its boot sector at the end, which Vista leaves unencrypted too. */
    private Optional<Region> vistaSpareBootSector() throws IOException {
        ByteBuffer last = storage.read(size() - sectorSize, sectorSize);
        return Marks.has(last, BootSector.NAME, BootSector.SIGNATURE)
                ? Optional.of(new Region.Fixed(BootSector.asNtfs(last, metadata.mirrorCluster())))
                : Optional.empty();
    }
}
