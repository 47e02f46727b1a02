package org.cryptview.fstools.fat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.fat.FatDirectoryFormat;
import org.cryptview.fs.fat.FatType;
import org.cryptview.fstools.FolderPlan;
import org.cryptview.fstools.Mkfs;
import org.cryptview.fstools.fatcore.FatInputFolder;
import org.cryptview.user.User;

/** Makes FAT12, FAT16 or FAT32, as the size suggests. */
final class MkfsFat extends Mkfs {
    private static final FatInputFolder.Limits LIMITS =
            new FatInputFolder.Limits("FAT", false, FatDirectoryFormat.MOST_SLOTS, FatDirectoryFormat::slotsFor);

    /** The top folder of FAT12 and FAT16 cannot grow. These are the usual and the largest number of its slots. */
    private static final int USUAL_ROOT_SLOTS = 512;

    private static final int MOST_ROOT_SLOTS = 32_768;

    /** From this size on, mkfs.fat makes FAT32. */
    private static final long FAT32_SIZE = 512L << 20;

    MkfsFat(FatType type) {
        super(type, "fat", "mkfs.fat", "dosfstools");
    }

    @Override
    public Needed needed() {
        return Needed.START;
    }

    @Override
    public Optional<FolderPlan> planFor(Path folder, User user) throws IOException {
        return Optional.of(new Plan(new FatInputFolder(folder, LIMITS, user)));
    }

    @Override
    public void make(Job job) throws IOException {
        run(job, "-S " + job.sectorSize(), job.options());
    }

    private record Plan(FatInputFolder folder) implements FolderPlan {
        /** mkfs.fat picks clusters of up to 16 KiB, and of 32 KiB beyond 32 GiB. FAT32 has them of 4 KiB up to 8 GiB. */
        @Override
        public long size() {
            long small = folder.sizeWith(16 << 10);
            if (small < FAT32_SIZE && folder.topSlots() <= MOST_ROOT_SLOTS) {
                return small;
            }
            long usual = Math.max(FAT32_SIZE, folder.sizeWith(4 << 10));
            return usual <= 8L << 30 ? usual : small <= 32L << 30 ? small : folder.sizeWith(32 << 10);
        }

        /** The top folder gets room for its names and some more. */
        @Override
        public List<String> mkfsOptions(long size) {
            int slots = folder.topSlots();
            if (size >= FAT32_SIZE || slots <= USUAL_ROOT_SLOTS) {
                return List.of();
            }
            return slots > MOST_ROOT_SLOTS
                    ? List.of("-F", "32")
                    : List.of("-r", String.valueOf(Math.min(MOST_ROOT_SLOTS, 2 * Integer.highestOneBit(slots))));
        }

        @Override
        public void checkFits(long freeClusters, int clusterSize) throws UnsupportedException {
            folder.checkFits(freeClusters, clusterSize);
        }
    }
}
