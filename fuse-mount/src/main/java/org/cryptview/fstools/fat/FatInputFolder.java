package org.cryptview.fstools.fat;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.fat.FatDirectory;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.user.User;

/** A folder's content, checked to be such that FAT holds it and Windows opens it. */
final class FatInputFolder {
    private static final long LARGEST_FILE = 0xffff_ffffL;
    private static final int LONGEST_NAME = 255;
    private static final long MEBIBYTE = 1 << 20;
    private static final Pattern FORBIDDEN = Pattern.compile("[\\x00-\\x1f\"*:<>?\\\\|]");
    private static final Pattern DEVICE =
            Pattern.compile("(?is)(CON|PRN|AUX|NUL|CONIN\\$|CONOUT\\$|(COM|LPT)[1-9¹²³]) *(\\..*)?");
    private static final LocalDateTime EARLIEST = LocalDateTime.of(1980, 1, 1, 0, 0);
    private static final LocalDateTime LATEST = LocalDateTime.of(2107, 12, 31, 23, 59, 58);

    private final List<Path> outOfTime = new ArrayList<>();
    private final List<Node> top;

    /**
     * A file or a folder.
     *
     * @param size of a folder, that of its directory
     * @param modified in local time, as Windows takes it
     */
    record Node(Path path, boolean isFolder, long size, LocalDateTime modified, List<Node> children) {
        String name() {
            return path.getFileName().toString();
        }
    }

    FatInputFolder(Path folder, User user) throws IOException {
        this.top = childrenOf(folder);
        if (!outOfTime.isEmpty()) {
            user.warn("FAT has times only from 1980 to 2107, so the nearest is given to " + outOfTime.get(0)
                    + (outOfTime.size() > 1 ? " and " + (outOfTime.size() - 1) + " more" : ""));
        }
    }

    List<Node> top() {
        return top;
    }

    /** The slots of a directory, with those of "." and "..". */
    static int slotsFor(List<Node> children) {
        return 2
                + children.stream()
                        .mapToInt(child -> FatDirectory.slotsFor(child.name()))
                        .sum();
    }

    /** The bytes of all the clusters that it takes below the top folder's own. */
    long bytesWith(long clusterSize) {
        return bytesOf(top, clusterSize);
    }

    /** A size with a tenth to spare. mkfs.fat picks clusters of up to 16 KiB, and of 32 KiB beyond 32 GiB. */
    long size() {
        long small = sizeWith(16 << 10);
        long usual = Math.max(512 * MEBIBYTE, sizeWith(4 << 10));
        if (small < 512 * MEBIBYTE) {
            return small;
        }
        return usual <= 8L << 30 ? usual : small <= 32L << 30 ? small : sizeWith(32 << 10);
    }

    private long sizeWith(long clusterSize) {
        long size = bytesWith(clusterSize) * 11 / 10 + 4 * MEBIBYTE;
        return size + Math.floorMod(-size, MEBIBYTE);
    }

    private static long bytesOf(List<Node> nodes, long clusterSize) {
        return nodes.stream()
                .mapToLong(node ->
                        node.size() + Math.floorMod(-node.size(), clusterSize) + bytesOf(node.children(), clusterSize))
                .sum();
    }

    private List<Node> childrenOf(Path folder) throws IOException {
        List<Node> children = new ArrayList<>();
        Map<String, Path> names = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        try (Stream<Path> paths = Files.list(folder)) {
            for (Path path : paths.sorted().toList()) {
                checkName(path);
                Path twin = names.put(path.getFileName().toString(), path);
                require(twin == null, path, "its name differs only in case from that of " + twin);
                children.add(nodeOf(path));
            }
        }
        require(slotsFor(children) <= FatDirectory.MOST_SLOTS, folder, "it has too many names for one folder");
        return children;
    }

    private Node nodeOf(Path path) throws IOException {
        BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS);
        require(!attributes.isSymbolicLink(), path, "it is a symbolic link");
        require(!attributes.isOther(), path, "it is a device, a pipe or a socket");
        LocalDateTime modified = timeOf(path, attributes.lastModifiedTime().toInstant());
        if (attributes.isDirectory()) {
            List<Node> children = childrenOf(path);
            return new Node(path, true, (long) slotsFor(children) * FatDirectory.SLOT, modified, children);
        }
        require(attributes.size() <= LARGEST_FILE, path, "it has 4 GiB or more");
        return new Node(path, false, attributes.size(), modified, List.of());
    }

    private LocalDateTime timeOf(Path path, Instant instant) {
        LocalDateTime time = LocalDateTime.ofInstant(instant, ZoneId.systemDefault());
        if (time.isBefore(EARLIEST) || time.isAfter(LATEST)) {
            outOfTime.add(path);
            return time.isBefore(EARLIEST) ? EARLIEST : LATEST;
        }
        return time;
    }

    private static void checkName(Path path) throws UnsupportedException {
        String name = path.getFileName().toString();
        require(path.resolveSibling(name).equals(path), path, "its name is not UTF-8");
        require(name.length() <= LONGEST_NAME, path, "its name has more than " + LONGEST_NAME + " characters");
        require(
                !FORBIDDEN.matcher(name).find(),
                path,
                "Windows opens no name with a control character or one of \"*:<>?\\|");
        require(
                !name.endsWith(".") && !name.endsWith(" "),
                path,
                "Windows opens no name that ends in a dot or a space");
        require(!DEVICE.matcher(name).matches(), path, "Windows takes that name for a device");
    }

    private static void require(boolean held, Path path, String obstacle) throws UnsupportedException {
        if (!held) {
            throw new UnsupportedException(
                    "FAT cannot hold " + path + ": " + obstacle,
                    "change that, or use --fs-type " + KnownFileSystems.usualMaker()
                            + ", which Windows and macOS do not read");
        }
    }
}
