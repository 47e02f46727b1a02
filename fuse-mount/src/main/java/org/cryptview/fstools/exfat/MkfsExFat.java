package org.cryptview.fstools.exfat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.exfat.ExFatDirectoryFormat;
import org.cryptview.fs.exfat.ExFatType;
import org.cryptview.fstools.FolderPlan;
import org.cryptview.fstools.Mkfs;
import org.cryptview.fstools.fatcore.FatInputFolder;
import org.cryptview.user.User;

/** Makes exFAT. */
final class MkfsExFat extends Mkfs {
    /** A set does not lie across two sectors, so up to as many slots again may stay unused before it. */
    private static final FatInputFolder.Limits LIMITS = new FatInputFolder.Limits(
            "exFAT", true, ExFatDirectoryFormat.MOST_SLOTS, name -> 2 * ExFatDirectoryFormat.slotsFor(name) - 1);

    MkfsExFat(ExFatType type) {
        super(type, "exfat", "mkfs.exfat", "exfatprogs");
    }

    /** It cannot be told another. */
    @Override
    public int largestSector() {
        return 512;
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
        run(job, "", job.options());
    }

    private record Plan(FatInputFolder folder) implements FolderPlan {
        /** mkfs.exfat picks clusters of 4 KiB up to 256 MiB, of 32 KiB up to 32 GiB, and then of 128 KiB. */
        @Override
        public long size() {
            long small = folder.sizeWith(4 << 10);
            long usual = folder.sizeWith(32 << 10);
            return small <= 256L << 20 ? small : usual <= 32L << 30 ? usual : folder.sizeWith(128 << 10);
        }

        @Override
        public List<String> mkfsOptions(long size) {
            return List.of();
        }

        @Override
        public void checkFits(long freeClusters, int clusterSize) throws UnsupportedException {
            folder.checkFits(freeClusters, clusterSize);
        }
    }
}
