package org.cryptview.fstools.exfat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.exfat.ExFatDirectoryFormat;
import org.cryptview.fs.exfat.ExFatType;
import org.cryptview.fstools.FileSystemIdentity;
import org.cryptview.fstools.FolderPlan;
import org.cryptview.fstools.Mkfs;
import org.cryptview.fstools.fatcore.FatFamilyPlan;

/** Makes exFAT. */
final class MkfsExFat extends Mkfs {
    /** A set does not lie across two sectors, so up to as many slots again may stay unused before it. */
    private static final FatFamilyPlan.Limits LIMITS = new FatFamilyPlan.Limits(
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
    public FileSystemIdentity.Limits limits() {
        return new FileSystemIdentity.Limits(11, false, FileSystemIdentity.Limits.SERIAL_FORM);
    }

    @Override
    public Optional<FolderPlan> newPlan(boolean small) {
        return Optional.of(new Plan(small));
    }

    @Override
    public void make(Job job) throws IOException {
        List<String> options = new ArrayList<>(job.options());
        options.addAll(job.identity().options("-L", id -> List.of()));
        run(job, "", options);
        for (String id : job.identity().id().stream().toList()) {
            runProgram(
                    job,
                    List.of(
                            "tune.exfat",
                            "-I",
                            "0x" + id.replace("-", ""),
                            job.image().toString()));
        }
    }

    private static final class Plan extends FatFamilyPlan {
        Plan(boolean small) {
            super(LIMITS, small);
        }

        /** mkfs.exfat picks clusters of 4 KiB up to 256 MiB, of 32 KiB up to 32 GiB, and then of 128 KiB. */
        @Override
        public long size() {
            long least = sizeWith(4 << 10);
            long usual = sizeWith(32 << 10);
            return least <= 256L << 20 ? least : usual <= 32L << 30 ? usual : sizeWith(128 << 10);
        }

        /** By default, the table and the clusters each begin on a new MiB. */
        @Override
        public List<String> mkfsOptions(long size, int sectorSize) {
            return small && size <= 256L << 20 ? List.of("-b", "4096") : List.of();
        }
    }
}
