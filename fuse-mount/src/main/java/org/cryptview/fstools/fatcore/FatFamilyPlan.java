package org.cryptview.fstools.fatcore;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.fatcore.ClusterHeap;
import org.cryptview.fs.fatcore.EntrySet;
import org.cryptview.fs.fatcore.Timestamps;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.windows.WindowsNames;
import org.cryptview.fstools.FolderPlan;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.storage.Sizes;

/** Checks files to be such that FAT or exFAT holds them and Windows opens them, and counts how much room they take there. */
public abstract class FatFamilyPlan implements FolderPlan {
    private static final long MEBIBYTE = 1 << 20;
    private static final int LARGEST_CLUSTER_BITS = 25;

    /** Those of "." and "..". */
    private static final int DOT_SLOTS = 2;

    protected final boolean small;
    private final Limits limits;

    /** The clusters of all files and finished folders, by the number of bits in a cluster's size. */
    private final long[] clusters = new long[LARGEST_CLUSTER_BITS + 1];

    /** The folders on the way to the last file, from the top. */
    private final List<Filling> open = new ArrayList<>(List.of(new Filling(FileName.DOT)));

    private long outOfTime;
    private String firstOutOfTime = "";

    /**
     * What one of the two holds.
     *
     * @param title its name in messages
     * @param slotsFor the most slots of a directory that a name takes
     */
    public record Limits(String title, boolean holdsLargeFiles, int mostSlots, ToIntFunction<String> slotsFor) {}

    private static final class Filling {
        final FileName name;
        final Map<String, FileName> byCapitals = new HashMap<>();
        int slots = DOT_SLOTS;

        Filling(FileName name) {
            this.name = name;
        }
    }

    protected FatFamilyPlan(Limits limits, boolean small) {
        this.limits = limits;
        this.small = small;
    }

    /** A tar file may leave folders out, or come back to one. That one is then counted twice. */
    @Override
    public final void add(Item file) throws UnsupportedException {
        List<FileName> path = file.path();
        int shared = 1;
        while (shared < Math.min(open.size(), path.size())
                && open.get(shared).name.equals(path.get(shared - 1))) {
            shared++;
        }
        while (open.size() > shared) {
            count((long) open.remove(open.size() - 1).slots * EntrySet.SLOT);
        }
        for (int depth = shared - 1; depth < path.size(); depth++) {
            addName(path.get(depth), file);
            if (depth + 1 < path.size() || file.type() == FileType.DIRECTORY) {
                open.add(new Filling(path.get(depth)));
            }
        }
        addContent(file);
    }

    @Override
    public final List<String> warnings() {
        return outOfTime == 0
                ? List.of()
                : List.of(limits.title() + " has times only from 1980 to 2107, so the nearest is given to "
                        + firstOutOfTime + (outOfTime > 1 ? " and " + (outOfTime - 1) + " more" : ""));
    }

    /** The {@link #size} counts on the clusters that small sectors give. */
    @Override
    public final int largestSector() {
        return ClusterHeap.SECTOR;
    }

    @Override
    public final void checkFits(long freeClusters, int clusterSize) throws UnsupportedException {
        long needed = bytesWith(clusterSize);
        if (needed > freeClusters * clusterSize) {
            throw new UnsupportedException(
                    "the folder needs " + Sizes.format(needed) + " in " + limits.title() + ", and there is room for "
                            + Sizes.format(freeClusters * clusterSize),
                    "give a larger --size, or a larger disk");
        }
    }

    protected final int topSlots() {
        return open.get(0).slots;
    }

    /** A size with a tenth to spare. */
    protected final long sizeWith(int clusterSize) {
        long size = (bytesWith(clusterSize) + (long) topSlots() * EntrySet.SLOT) * 11 / 10 + (small ? 1 : 4) * MEBIBYTE;
        return size + Math.floorMod(-size, small ? MEBIBYTE / 4 : MEBIBYTE);
    }

    private long bytesWith(int clusterSize) {
        long inOpenFolders = open.stream()
                .skip(1)
                .mapToLong(folder -> ((long) folder.slots * EntrySet.SLOT + clusterSize - 1) / clusterSize)
                .sum();
        return (clusters[Integer.numberOfTrailingZeros(clusterSize)] + inOpenFolders) * clusterSize;
    }

    private void addName(FileName name, Item file) throws UnsupportedException {
        Filling folder = open.get(open.size() - 1);
        String text = name.toString();
        require(FileName.of(text).equals(name), file, "its name is not UTF-8");
        Optional<String> objection = WindowsNames.objectionTo(text);
        require(objection.isEmpty(), file, objection.orElse(""));
        FileName twin = folder.byCapitals.put(WindowsNames.inCapitals(text), name);
        require(twin == null || twin.equals(name), file, "its name differs only in case from that of " + twin);
        folder.slots += twin == null ? limits.slotsFor().applyAsInt(text) : 0;
        require(folder.slots <= limits.mostSlots(), file, "its folder has too many names");
    }

    private void addContent(Item file) throws UnsupportedException {
        require(file.type() != FileType.SYMLINK, file, "it is a symbolic link");
        require(
                file.type() == FileType.REGULAR || file.type() == FileType.DIRECTORY,
                file,
                "it is a device, a pipe or a socket");
        require(file.size().isPresent(), file, "it is a hard link, which tar's --hard-dereference would make a copy");
        if (!limits.holdsLargeFiles() && file.size().getAsLong() >= 4L << 30) {
            throw new UnsupportedException(
                    limits.title() + " cannot hold " + file.origin() + ": it has 4 GiB or more", "use --fs-type exfat");
        }
        if (!Timestamps.holds(file.modified()) && outOfTime++ == 0) {
            firstOutOfTime = file.origin();
        }
        count(file.size().getAsLong());
    }

    private void count(long bytes) {
        for (int bits = 0; bits < clusters.length && bytes > 0; bits++) {
            clusters[bits] += ((bytes - 1) >> bits) + 1;
        }
    }

    private void require(boolean held, Item file, String obstacle) throws UnsupportedException {
        if (!held) {
            throw new UnsupportedException(
                    limits.title() + " cannot hold " + file.origin() + ": " + obstacle,
                    "change that, or use --fs-type " + KnownFileSystems.usualMaker()
                            + ", which Windows and macOS do not read");
        }
    }
}
