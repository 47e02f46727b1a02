package org.cryptview.mount.filesystem;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.stream.Stream;
import org.cryptview.disk.Content;
import org.cryptview.error.DamagedException;
import org.cryptview.storage.Storage;

/**
 * What a file system says of itself, as far as mounting it depends on that.
 *
 * @param type as blkid and Linux name it; ext2 and ext3 count as ext4
 * @param words a noun with its article
 * @param size the bytes that it takes its device to have, or 0 if that is not known
 * @param unclean whether its log holds changes that are not yet in their place
 * @param needsCheck whether it is marked as not clean, which no log can mend
 */
public record Superblock(String type, String words, long size, boolean unclean, boolean needsCheck) {
    private static final String NOT_CHECKED =
            "the file system is marked as not clean, and read-only it is not checked: files may be missing or corrupted";
    private static final String LOG_SKIPPED =
            "the file system was not unmounted cleanly, and read-only its log is not replayed: the latest changes may be missing";

    private static final int EXT_AT = 1024;
    private static final int EXT_NEEDS_RECOVERY = 0x04;
    private static final int EXT_CLEAN = 0x01;
    private static final int EXT_64_BIT = 0x80;
    private static final int BTRFS_AT = 65_536;

    Superblock(String type, String words, long size, boolean unclean) {
        this(type, words, size, unclean, false);
    }

    /** Reads one of the file systems that {@link Content} knows. */
    public static Superblock read(Storage volume, Content content) throws IOException {
        ByteBuffer block = ByteBuffer.allocate(512).order(LITTLE_ENDIAN);
        long at = content == Content.EXT ? EXT_AT : content == Content.BTRFS ? BTRFS_AT : 0;
        volume.read(at, block.slice(0, (int) Math.min(block.limit(), volume.size() - at)));
        String words = content.toString();
        return switch (content) {
            case EXT ->
                new Superblock(
                        "ext4",
                        words,
                        extSize(block),
                        (block.getInt(96) & EXT_NEEDS_RECOVERY) != 0,
                        (block.getChar(58) & EXT_CLEAN) == 0);
            case XFS ->
                new Superblock(
                        "xfs",
                        words,
                        product(block.order(ByteOrder.BIG_ENDIAN).getLong(8), unsigned(block, 4)),
                        XfsLog.isUnclean(volume, block));
            // The size is this device's share. A log tree has a root only until it is replayed.
            case BTRFS -> new Superblock("btrfs", words, product(block.getLong(209), 1), block.getLong(96) != 0);
            case NTFS -> new Superblock("ntfs", words, product(block.getLong(40), block.getChar(11)), false);
            case EXFAT ->
                new Superblock("exfat", words, product(block.getLong(72), 1L << (block.get(108) & 0x1f)), false);
            case FAT ->
                new Superblock(
                        "vfat",
                        words,
                        product(block.getChar(19) != 0 ? block.getChar(19) : unsigned(block, 32), block.getChar(11)),
                        false);
            case SQUASHFS -> new Superblock("squashfs", words, product(block.getLong(40), 1), false);
            default -> throw new IllegalArgumentException(content + " is no file system");
        };
    }

    private static long extSize(ByteBuffer block) {
        long high = (block.getInt(96) & EXT_64_BIT) == 0 ? 0 : unsigned(block, 336);
        return product(high << Integer.SIZE | unsigned(block, 4), 1024L << block.getInt(24));
    }

    /** A damaged count must not wrap round to a size that fits. */
    private static long product(long count, long unit) {
        return count < 0 || (unit != 0 && count > Long.MAX_VALUE / unit) ? Long.MAX_VALUE : count * unit;
    }

    private static long unsigned(ByteBuffer block, int at) {
        return Integer.toUnsignedLong(block.getInt(at));
    }

    /** What the user must know if it is read with no check, by a driver that may replay its log in memory. */
    public List<String> warningsForReader(boolean replays) {
        return Stream.of(unclean && !replays ? LOG_SKIPPED : "", needsCheck ? NOT_CHECKED : "")
                .filter(text -> !text.isEmpty())
                .toList();
    }

    /** Whether its files have no owners and modes of their own, and get them from the mount. */
    boolean isOwnerless() {
        return List.of("ntfs", "exfat", "vfat").contains(type);
    }

    /** Not every driver notices, and one that does not would spoil what is left. */
    public void checkFits(long volumeSize) throws DamagedException {
        if (size > volumeSize) {
            throw new DamagedException(
                    "the file system is larger than its volume: it needs " + size + " bytes, and there are "
                            + volumeSize,
                    "the container may be an unfinished copy; with --read-only, a driver may still show what is there");
        }
    }
}
