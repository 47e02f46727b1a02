package org.cryptview.fstools.ext4;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.storage.Storage;

/** The journal that an ext4 lacks only because it was made too small for one. */
final class MissingJournal {
    /** mke2fs gives no journal to a file system with fewer blocks. */
    private static final int FEWEST_BLOCKS = 2048;

    /** {@code create} gives such a one groups of four times its size, and they stay so as it grows. */
    private static final int GROUP_BLOCKS = 4 * FEWEST_BLOCKS;

    /** The smallest journal with blocks of 4 KiB, and what mke2fs gives from 128 MiB on. It may all be held in memory. */
    private static final int SMALL_MEBIBYTES = 4;

    private static final int LARGE_MEBIBYTES = 16;
    private static final long ROOM_FOR_LARGE = 128L << 20;

    private MissingJournal() {}

    /** Not so for a larger one, whose maker has left the journal out, nor without extents: that may be an ext2. */
    static boolean isMissing(Storage volume) throws IOException {
        ExtSuperblock superblock = ExtSuperblock.read(volume);
        boolean madeSmall = superblock.blocks() < FEWEST_BLOCKS
                || (superblock.blockSize() == 4096 && superblock.blocksPerGroup() < GROUP_BLOCKS);
        return madeSmall && superblock.has(Feature.EXTENT) && !superblock.has(Feature.HAS_JOURNAL);
    }

    /** The command that adds it. There is none if it would take more than half of the free room, which tune2fs refuses. */
    static Optional<List<String>> command(Storage volume) throws IOException {
        ExtSuperblock superblock = ExtSuperblock.read(volume);
        long free = superblock.freeBlocks() * superblock.blockSize();
        long mebibytes = free >= ROOM_FOR_LARGE ? LARGE_MEBIBYTES : SMALL_MEBIBYTES;
        return free < 2 * (mebibytes << 20)
                ? Optional.empty()
                : Optional.of(List.of("tune2fs", "-J", "size=" + mebibytes));
    }
}
