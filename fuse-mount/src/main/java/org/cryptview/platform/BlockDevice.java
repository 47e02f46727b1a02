package org.cryptview.platform;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.system.Extent;

/**
 * What Linux tells of a block device.
 *
 * @param entry its folder under /sys, which need not exist in a container
 */
record BlockDevice(String number, Path entry) {
    private static final int SECTOR = 512;

    static BlockDevice at(Path node) throws IOException {
        long device = (long) Files.getAttribute(node, "unix:rdev");
        long major = ((device >> 8) & 0xfff) | ((device >> 32) & 0xffff_f000L);
        long minor = (device & 0xff) | ((device >> 12) & 0xffff_ff00L);
        return numbered(major + ":" + minor);
    }

    private static BlockDevice numbered(String number) throws IOException {
        Path link = Path.of("/sys/dev/block", number);
        return new BlockDevice(number, Files.exists(link) ? link.toRealPath() : link);
    }

    /** The loop devices that are attached. */
    static List<BlockDevice> loops() throws IOException {
        List<BlockDevice> loops = new ArrayList<>();
        for (Path entry : ProcFiles.list(Path.of("/sys/block"))) {
            if (Files.exists(entry.resolve("loop"))) {
                loops.add(numbered(value(entry, "dev").orElse("gone")));
            }
        }
        return loops;
    }

    Path node() {
        return Path.of("/dev").resolve(entry.getFileName());
    }

    boolean isReadOnly() {
        return count(entry, "ro") == 1;
    }

    /** A loop device has 512 unless told otherwise, which says nothing about the image behind it. */
    OptionalInt sectorSize() {
        int size = (int) count(entry, "queue/logical_block_size");
        boolean known = size > SECTOR || (size == SECTOR && !Files.exists(entry.resolve("loop")));
        return known ? OptionalInt.of(size) : OptionalInt.empty();
    }

    /** Where a partition lies on its disk, or a loop device in its file. */
    Optional<Extent> beneath() {
        long size = count(entry, "size") * SECTOR;
        if (Files.exists(entry.resolve("partition"))) {
            Path disk =
                    Path.of("/dev").resolve(requireNonNull(entry.getParent()).getFileName());
            return Optional.of(new Extent(disk, count(entry, "start") * SECTOR, size));
        }
        return value(entry, "loop/backing_file")
                .map(file -> new Extent(Path.of(file), count(entry, "loop/offset"), size));
    }

    /** The node of the partition that begins at this byte. */
    Optional<Path> partitionAt(long start) {
        return ProcFiles.list(entry).stream()
                .filter(child -> Files.exists(child.resolve("partition")) && count(child, "start") * SECTOR == start)
                .map(child -> Path.of("/dev").resolve(child.getFileName()))
                .findFirst();
    }

    private static long count(Path folder, String name) {
        return value(folder, name).map(Long::parseLong).orElse(0L);
    }

    private static Optional<String> value(Path folder, String name) {
        return ProcFiles.read(folder.resolve(name)).map(text -> text.replaceFirst("\n\\z", ""));
    }
}
