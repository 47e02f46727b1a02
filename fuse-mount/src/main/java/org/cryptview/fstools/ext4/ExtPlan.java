package org.cryptview.fstools.ext4;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fstools.FolderPlan;
import org.cryptview.storage.Run;

/**
 * How much room files take in ext2, ext3 or ext4. A usual one has a quarter to spare. A small one has blocks of 1 KiB where it can, with
 * which the least journal takes 1 MiB and not 4.
 */
final class ExtPlan implements FolderPlan {
    private static final int KIBIBYTE = 1 << 10;
    private static final int MEBIBYTE = 1 << 20;
    private static final int USUAL_BLOCK = 4 * KIBIBYTE;
    private static final int INODE = 256;
    private static final int ENTRY = 12;

    /** In bytes. With more in one folder, its index might need a third level. */
    private static final int MOST_NAMES_WITH_SMALL_BLOCKS = 2 * MEBIBYTE;

    private static final int LONGEST_LINK_IN_INODE = 59;

    /** Below this size, mke2fs makes no journal even with small blocks. */
    private static final long SMALLEST = 2 * MEBIBYTE;

    /** Beyond this size, small blocks would save little and cost speed. */
    private static final long LARGEST_WITH_SMALL_BLOCKS = 240 * MEBIBYTE;

    /** One inode for so many bytes is mke2fs's usual share. */
    private static final int BYTES_PER_INODE = 16 * KIBIBYTE;

    private static final int SMALL_GROUP = 8 * MEBIBYTE;

    private final boolean small;
    private final Usage withSmallBlocks = new Usage(KIBIBYTE);
    private final Usage withUsualBlocks = new Usage(USUAL_BLOCK);
    private long entries;
    private long nameBytes;
    private List<FileName> lastPath = List.of();

    /** Whether something needs more than a small block, as attributes, a long link and many names may. */
    private boolean needsUsualBlocks;

    private static final class Usage {
        private final int block;
        private long bytes;

        Usage(int block) {
            this.block = block;
        }

        /** A folder's blocks may be half empty. Without extents, data that follows a hole may need three indirect blocks of its own. */
        void add(Item file) {
            bytes += 3L * (ENTRY + file.path().get(file.path().size() - 1).length());
            if (!file.isHardLink()) {
                boolean hasBlock = file.type() == FileType.DIRECTORY
                        || (file.type() == FileType.SYMLINK && file.size().orElse(0) > LONGEST_LINK_IN_INODE);
                bytes += (hasBlock ? block : 0) + (file.attributeBytes() > 0 ? block : 0);
                for (Run piece : file.pieces()) {
                    long blocks = (piece.end() + block - 1) / block - piece.start() / block;
                    bytes += block * (blocks + (piece.start() > 0 ? 3 : blocks > 12 ? 1 : 0));
                }
            }
        }
    }

    ExtPlan(boolean small) {
        this.small = small;
    }

    static List<String> usualOptions(long size, long inodes) {
        return Stream.concat(Stream.of("-b", String.valueOf(USUAL_BLOCK)), ExtInodeCount.options(size, inodes).stream())
                .toList();
    }

    @Override
    public void add(Item file) {
        // A tar file need not have entries for its folders. One that it comes back to is counted twice.
        List<FileName> path = file.path();
        int shared = Arrays.mismatch(lastPath.toArray(), path.toArray());
        for (int length = shared + 1; shared >= 0 && length < path.size(); length++) {
            count(new Item(
                    path.subList(0, length),
                    file.origin(),
                    FileType.DIRECTORY,
                    OptionalLong.of(0),
                    List.of(),
                    false,
                    0,
                    file.modified()));
        }
        lastPath = path;
        count(file);
    }

    private void count(Item file) {
        entries++;
        nameBytes += ENTRY + file.path().get(file.path().size() - 1).length();
        needsUsualBlocks |= nameBytes > MOST_NAMES_WITH_SMALL_BLOCKS;
        withSmallBlocks.add(file);
        withUsualBlocks.add(file);
        needsUsualBlocks |= file.attributeBytes() > KIBIBYTE - 2 * Integer.SIZE
                || (file.type() == FileType.SYMLINK && file.size().orElse(0) >= KIBIBYTE);
    }

    @Override
    public long size() {
        if (hasSmallBlocks()) {
            return smallSize();
        }
        long bytes = withUsualBlocks.bytes + inodes() * INODE;
        long size = small
                ? bytes + bytes / 16 + 16L * MEBIBYTE
                : bytes + bytes / 4 + entries * USUAL_BLOCK + 16L * MEBIBYTE;
        return size + Math.floorMod(-size, MEBIBYTE);
    }

    @Override
    public int largestSector() {
        return hasSmallBlocks() ? KIBIBYTE : USUAL_BLOCK;
    }

    /** Each group gets its usual share of inodes, so that those which a resize adds have enough. */
    @Override
    public List<String> mkfsOptions(long size, int sectorSize) {
        if (!hasSmallBlocks() || sectorSize > KIBIBYTE || size > LARGEST_WITH_SMALL_BLOCKS) {
            return usualOptions(size, inodes());
        }
        long usual = (size + SMALL_GROUP - 1) / SMALL_GROUP * SMALL_GROUP / BYTES_PER_INODE;
        return List.of(
                "-b", String.valueOf(KIBIBYTE), "-O", "^resize_inode", "-N", String.valueOf(Math.max(usual, inodes())));
    }

    private boolean hasSmallBlocks() {
        return small && !needsUsualBlocks && smallSize() <= LARGEST_WITH_SMALL_BLOCKS;
    }

    /** From 32 MiB on, mke2fs makes the journal 4 MiB. It drops a last group that is mostly tables. */
    private long smallSize() {
        long bytes = withSmallBlocks.bytes + inodes() * INODE;
        long size = bytes + bytes / 16 + MEBIBYTE + MEBIBYTE / 2;
        size = Math.max(
                SMALLEST, size + (size >= 30 * MEBIBYTE ? 3 * MEBIBYTE : 0) + (size > SMALL_GROUP ? MEBIBYTE : 0));
        return size + Math.floorMod(-size, MEBIBYTE / 4);
    }

    /** Enough, and some more. */
    private long inodes() {
        return entries + entries / 4 + 64;
    }
}
