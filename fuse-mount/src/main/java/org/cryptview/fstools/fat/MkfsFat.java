package org.cryptview.fstools.fat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.fat.FatDirectoryFormat;
import org.cryptview.fs.fat.FatType;
import org.cryptview.fstools.FileSystemIdentity;
import org.cryptview.fstools.FolderPlan;
import org.cryptview.fstools.Mkfs;
import org.cryptview.fstools.fatcore.FatFamilyPlan;

/** Makes FAT12, FAT16 or FAT32, as the size suggests. */
final class MkfsFat extends Mkfs {
    private static final FatFamilyPlan.Limits LIMITS =
            new FatFamilyPlan.Limits("FAT", false, FatDirectoryFormat.MOST_SLOTS, FatDirectoryFormat::slotsFor);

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
    public FileSystemIdentity.Limits limits() {
        return new FileSystemIdentity.Limits(11, true, FileSystemIdentity.Limits.SERIAL_FORM);
    }

    @Override
    public Optional<FolderPlan> newPlan(boolean small) {
        return Optional.of(new Plan(small));
    }

    @Override
    public void make(Job job) throws IOException {
        List<String> options = new ArrayList<>(job.options());
        options.addAll(job.identity().options("-n", id -> List.of("-i", id.replace("-", ""))));
        run(
                job,
                "-S " + job.sectorSize()
                        + job.identity().time().map(fixed -> " --invariant").orElse(""),
                options);
    }

    private static final class Plan extends FatFamilyPlan {
        /** FAT16 has somewhat more. */
        private static final int MOST_SMALL_CLUSTERS = 65_000;

        Plan(boolean small) {
            super(LIMITS, small);
        }

        /** mkfs.fat picks clusters of 2 to 16 KiB, and of 32 KiB beyond 32 GiB. FAT32 has them of 4 KiB up to 8 GiB. */
        @Override
        public long size() {
            long withFat16 =
                    sizeWith(small && sizeWith(4 << 10) / (4 << 10) < MOST_SMALL_CLUSTERS ? 4 << 10 : 16 << 10);
            if (withFat16 < FAT32_SIZE && topSlots() <= MOST_ROOT_SLOTS) {
                return withFat16;
            }
            long usual = Math.max(FAT32_SIZE, sizeWith(4 << 10));
            long large = sizeWith(16 << 10);
            return usual <= 8L << 30 ? usual : large <= 32L << 30 ? large : sizeWith(32 << 10);
        }

        /** The top folder gets room for its names and some more. */
        @Override
        public List<String> mkfsOptions(long size, int sectorSize) {
            int slots = topSlots();
            if (size >= FAT32_SIZE || slots <= USUAL_ROOT_SLOTS) {
                return List.of();
            }
            return slots > MOST_ROOT_SLOTS
                    ? List.of("-F", "32")
                    : List.of("-r", String.valueOf(Math.min(MOST_ROOT_SLOTS, 2 * Integer.highestOneBit(slots))));
        }
    }
}
