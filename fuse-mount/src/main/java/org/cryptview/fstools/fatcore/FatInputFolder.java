package org.cryptview.fstools.fatcore;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.fatcore.EntrySet;
import org.cryptview.fs.fatcore.Timestamps;
import org.cryptview.fs.windows.WindowsNames;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.storage.Sizes;
import org.cryptview.user.User;

/** A folder's content, checked to be such that FAT or exFAT holds it and Windows opens it, and how much room it takes there. */
public final class FatInputFolder {
    private static final long MEBIBYTE = 1 << 20;

    private final Limits limits;
    private final List<Path> outOfTime = new ArrayList<>();

    /** Those of all files and folders below the top. */
    private final List<Long> sizes = new ArrayList<>();

    private final int topSlots;

    /**
     * What one of the two holds.
     *
     * @param title its name in messages
     * @param slotsFor the most slots of a directory that a name takes
     */
    public record Limits(String title, boolean holdsLargeFiles, int mostSlots, ToIntFunction<String> slotsFor) {}

    public FatInputFolder(Path folder, Limits limits, User user) throws IOException {
        this.limits = limits;
        this.topSlots = addChildren(folder);
        if (!outOfTime.isEmpty()) {
            user.warn(limits.title() + " has times only from 1980 to 2107, so the nearest is given to "
                    + outOfTime.get(0) + (outOfTime.size() > 1 ? " and " + (outOfTime.size() - 1) + " more" : ""));
        }
    }

    public int topSlots() {
        return topSlots;
    }

    /** A size with a tenth to spare. */
    public long sizeWith(long clusterSize) {
        long size = (bytesWith(clusterSize) + (long) topSlots * EntrySet.SLOT) * 11 / 10 + 4 * MEBIBYTE;
        return size + Math.floorMod(-size, MEBIBYTE);
    }

    public void checkFits(long freeClusters, int clusterSize) throws UnsupportedException {
        long needed = bytesWith(clusterSize);
        if (needed > freeClusters * clusterSize) {
            throw new UnsupportedException(
                    "the folder needs " + Sizes.format(needed) + " in " + limits.title() + ", and there is room for "
                            + Sizes.format(freeClusters * clusterSize),
                    "give a larger --size, or a larger disk");
        }
    }

    private long bytesWith(long clusterSize) {
        return sizes.stream()
                .mapToLong(size -> size + Math.floorMod(-size, clusterSize))
                .sum();
    }

    /** Returns the slots of its directory, with those of "." and "..". */
    private int addChildren(Path folder) throws IOException {
        Map<String, Path> names = new HashMap<>();
        int slots = 2;
        try (Stream<Path> paths = Files.list(folder)) {
            for (Path path : paths.sorted().toList()) {
                String name = path.getFileName().toString();
                require(path.resolveSibling(name).equals(path), path, "its name is not UTF-8");
                Optional<String> objection = WindowsNames.objectionTo(name);
                require(objection.isEmpty(), path, objection.orElse(""));
                Path twin = names.put(WindowsNames.inCapitals(name), path);
                require(twin == null, path, "its name differs only in case from that of " + twin);
                slots += limits.slotsFor().applyAsInt(name);
                require(slots <= limits.mostSlots(), folder, "it has too many names for one folder");
                add(path);
            }
        }
        return slots;
    }

    private void add(Path path) throws IOException {
        BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS);
        require(!attributes.isSymbolicLink(), path, "it is a symbolic link");
        require(!attributes.isOther(), path, "it is a device, a pipe or a socket");
        if (!Timestamps.holds(attributes.lastModifiedTime().toInstant())) {
            outOfTime.add(path);
        }
        if (attributes.isDirectory()) {
            sizes.add((long) addChildren(path) * EntrySet.SLOT);
        } else if (limits.holdsLargeFiles() || attributes.size() < 4L << 30) {
            sizes.add(attributes.size());
        } else {
            throw new UnsupportedException(
                    limits.title() + " cannot hold " + path + ": it has 4 GiB or more", "use --fs-type exfat");
        }
    }

    private void require(boolean held, Path path, String obstacle) throws UnsupportedException {
        if (!held) {
            throw new UnsupportedException(
                    limits.title() + " cannot hold " + path + ": " + obstacle,
                    "change that, or use --fs-type " + KnownFileSystems.usualMaker()
                            + ", which Windows and macOS do not read");
        }
    }
}
