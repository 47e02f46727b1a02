package org.cryptview.os.linux;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.cryptview.os.lock.FileExtent;

/**
 * What Linux tells of a block device.
 *
 * @param entry its folder under /sys, which need not exist in a container
 */
record BlockDevice(String number, Path entry) {
    private static final Path ALL = Path.of("/sys/class/block");
    private static final int SECTOR = 512;

    /** "MAJOR:MINOR", of an attribute that holds a dev_t. */
    static String numberOf(Path file, String attribute) throws IOException {
        long device = (long) Files.getAttribute(file, attribute);
        return (((device >> 8) & 0xfff) | ((device >> 32) & 0xffff_f000L)) + ":"
                + ((device & 0xff) | ((device >> 12) & 0xffff_ff00L));
    }

    static BlockDevice at(Path node) throws IOException {
        String number = numberOf(node, "unix:rdev");
        return all().stream()
                .filter(known -> known.number.equals(number))
                .findFirst()
                .orElse(new BlockDevice(number, ALL.resolve(number)));
    }

    /** The loop devices that are attached. */
    static List<BlockDevice> loops() {
        return all().stream()
                .filter(device -> Files.exists(device.entry.resolve("loop")))
                .toList();
    }

    /** Whether /sys tells of a device. */
    static boolean isListed(Path node) {
        return Files.exists(ALL.resolve(node.getFileName()));
    }

    /** Whether a loop device is marked to be detached when its last user closes it, or is detached already. */
    static boolean goesWhenUnused(Path node) {
        return !value(ALL.resolve(node.getFileName()), "loop/autoclear").equals(Optional.of("0"));
    }

    static boolean isReadOnly(Path node) {
        return count(ALL.resolve(node.getFileName()), "ro") == 1;
    }

    /** What LVM and its like have built on a device, or on one of its partitions. */
    static Stream<Path> mappedOver(Path node) {
        Path entry = ALL.resolve(node.getFileName());
        return Stream.concat(Stream.of(entry), ProcFiles.list(entry).stream())
                .flatMap(part -> ProcFiles.list(part.resolve("holders")).stream())
                .map(holder -> Path.of("/dev").resolve(holder.getFileName()));
    }

    /** /sys/dev/block would be more direct, but container engines hide it. */
    private static List<BlockDevice> all() {
        return ProcFiles.list(ALL).stream()
                .flatMap(entry -> value(entry, "dev").map(number -> new BlockDevice(number, entry)).stream())
                .toList();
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
    Optional<FileExtent> beneath() {
        long size = count(entry, "size") * SECTOR;
        if (Files.exists(entry.resolve("partition"))) {
            return all().stream()
                    .filter(disk -> Files.exists(disk.entry.resolve(entry.getFileName())))
                    .map(disk -> new FileExtent(disk.node(), count(entry, "start") * SECTOR, size))
                    .findFirst();
        }
        return value(entry, "loop/backing_file")
                .map(file -> new FileExtent(Path.of(file), count(entry, "loop/offset"), size));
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
