package org.cryptview.disk;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cryptview.formats.binary.Marks;
import org.cryptview.storage.Storage;

/** What unencrypted bytes hold, as far as their signatures tell. */
public enum Content {
    /** ext2, ext3 or ext4. */
    EXT("an ext2, ext3 or ext4 file system"),
    /** XFS. */
    XFS("an XFS file system"),
    /** Btrfs. */
    BTRFS("a Btrfs file system"),
    /** NTFS. */
    NTFS("an NTFS file system"),
    /** exFAT. */
    EXFAT("an exFAT file system"),
    /** FAT12, FAT16 or FAT32. */
    FAT("a FAT file system"),
    /** A physical volume of LVM. */
    LVM("an LVM physical volume"),
    /** qemu's image format. */
    QCOW2("a qcow2 image"),
    /** Hyper-V's image format. */
    VHDX("a VHDX image"),
    /** VMware's image format. */
    VMDK("a VMDK image"),
    /** EnCase's evidence format. */
    E01("an E01 image"),
    /** An MBR or a GPT. */
    PARTITION_TABLE("a partition table"),
    /** SquashFS. */
    SQUASHFS("a SquashFS file system"),
    /** Linux's swap space. */
    SWAP("swap space");

    private static final int BTRFS_MAGIC_AT = 65_600;
    private static final int LARGE_SECTOR = 4096;

    private final String words;

    Content(String words) {
        this.words = words;
    }

    /** Looks at the start of the storage. */
    public static Optional<Content> of(Storage storage) throws IOException {
        return matching(startOf(storage));
    }

    private static Optional<Content> matching(ByteBuffer start) {
        // Boot sectors end as an MBR does, so that is the last guess.
        return Stream.of(values())
                .filter(content -> content.matches(start))
                .min(Comparator.comparing(PARTITION_TABLE::equals));
    }

    /** The largest sector, up to 4096 bytes, that a block device may have if Linux is to use what it holds. */
    public static int largestSector(Storage storage) throws IOException {
        ByteBuffer start = startOf(storage);
        int unit = matching(start)
                .map(content -> switch (content) {
                    case EXT -> 1024 << start.getInt(1048);
                    case XFS -> (int) Character.reverseBytes(start.getChar(102));
                    case NTFS, FAT -> (int) start.getChar(11);
                    case EXFAT -> 1 << start.get(108);
                    case PARTITION_TABLE -> Marks.has(start, LARGE_SECTOR, Gpt.SIGNATURE) ? LARGE_SECTOR : 0;
                    default -> LARGE_SECTOR;
                })
                .orElse(LARGE_SECTOR);
        return Math.max(512, Math.min(LARGE_SECTOR, Integer.highestOneBit(unit)));
    }

    private static ByteBuffer startOf(Storage storage) throws IOException {
        ByteBuffer start = ByteBuffer.allocate(BTRFS_MAGIC_AT + 8).order(LITTLE_ENDIAN);
        storage.read(0, start.slice(0, (int) Math.min(start.limit(), storage.size())));
        return start;
    }

    /** Whether it can be mounted as it is. */
    public boolean isFileSystem() {
        return EnumSet.range(EXT, FAT).contains(this) || this == SQUASHFS;
    }

    private boolean matches(ByteBuffer start) {
        return switch (this) {
            // The magic is short, so the block size and the revision must be sane too.
            case EXT -> start.getChar(1080) == 0xef53 && start.getInt(1048) >>> 3 == 0 && start.getInt(1100) >>> 1 == 0;
            case XFS -> Marks.has(start, 0, "XFSB");
            case BTRFS -> Marks.has(start, BTRFS_MAGIC_AT, "_BHRfS_M");
            case NTFS -> Marks.has(start, 3, "NTFS    ");
            case EXFAT -> Marks.has(start, 3, "EXFAT   ");
            case FAT -> Marks.has(start, 54, "FAT1") || Marks.has(start, 82, "FAT32");
            case LVM -> IntStream.range(0, 4).anyMatch(sector -> Marks.has(start, sector * 512, "LABELONE"));
            case QCOW2 -> Marks.has(start, 0, "QFI\u00fb");
            case VHDX -> Marks.has(start, 0, "vhdxfile");
            case VMDK -> Stream.of("KDMV", "# Disk DescriptorFile").anyMatch(magic -> Marks.has(start, 0, magic));
            case E01 -> Stream.of("EVF\t\r\n", "EVF2\r\n").anyMatch(magic -> Marks.has(start, 0, magic));
            case PARTITION_TABLE -> Mbr.isTable(start);
            case SQUASHFS -> Marks.has(start, 0, "hsqs");
            // It ends the first page, whose size depends on the machine.
            case SWAP -> IntStream.of(4096, 16_384, 65_536).anyMatch(page -> Marks.has(start, page - 10, "SWAPSPACE2"));
        };
    }

    /** A noun with its article. */
    @Override
    public String toString() {
        return words;
    }

    /** Whether the first sector could be ciphertext. Random bytes have 221 different values there, give or take 5. */
    public static boolean looksRandom(Storage storage) throws IOException {
        ByteBuffer sector = storage.read(0, (int) Math.min(512, storage.size()));
        return IntStream.range(0, sector.limit()).map(sector::get).distinct().count() >= 190;
    }
}
