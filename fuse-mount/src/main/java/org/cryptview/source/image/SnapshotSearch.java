package org.cryptview.source.image;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Looks beside a file for images that have it as their parent. A base image has no mark of its own. */
public final class SnapshotSearch {
    /** Where VirtualBox keeps them, below the folder of the base. */
    private static final String SUBFOLDER = "Snapshots";

    private static final Pattern IMAGE_NAME = Pattern.compile("(?is).*\\.(qcow2?|img|vmdk|a?vhdx?|vdi)");

    /** Opening a file can take long, as in a folder on a server. Of other names than an image's, only a few are tried. */
    private static final int MOST_OTHER_FILES = 32;

    /** This spares key files from being read. The formats whose images can be smaller go by their endings. */
    private static final int LEAST_OTHER_SIZE = 16 << 10;

    private SnapshotSearch() {}

    /** The snapshots that a write to the file would spoil. What cannot be read is passed over. */
    public static List<Path> snapshotsOf(Path file) {
        Optional<SnapshotRelations> named = SnapshotRelations.of(file);
        if (named.isEmpty()) {
            return List.of();
        }
        SnapshotRelations own = named.get();
        List<SnapshotRelations> others = Stream.of(file.toAbsolutePath().normalize(), own.file())
                .distinct()
                .flatMap(path -> Stream.of(path.resolveSibling("."), path.resolveSibling(SUBFOLDER)))
                .distinct()
                .flatMap(folder -> worthOpening(folder, own.file()).stream())
                .flatMap(path -> SnapshotRelations.of(path).stream())
                .filter(other -> !other.file().equals(own.file()))
                .toList();
        // A snapshot may name the descriptor where the user names an extent, or the other way round.
        List<SnapshotRelations> sameDisk = Stream.concat(
                        Stream.of(own),
                        others.stream().filter(other -> other.keepsDataIn(own) || own.keepsDataIn(other)))
                .toList();
        return others.stream()
                // By file, since the first call of a record's equals adds some 30 ms to the start.
                .filter(other -> sameDisk.stream().noneMatch(same -> same.file().equals(other.file())))
                .filter(other -> sameDisk.stream().anyMatch(other::isSnapshotOf))
                .map(SnapshotRelations::file)
                .distinct()
                .sorted()
                .toList();
    }

    private static List<Path> worthOpening(Path folder, Path base) {
        // libvirt names a snapshot by replacing the base's ending.
        String stem = String.valueOf(base.getFileName()).replaceFirst("(?s)(?<=.)\\.[^.]*$", "") + ".";
        List<Path> likely = new ArrayList<>();
        List<Path> others = new ArrayList<>();
        for (Path path : list(folder)) {
            String name = String.valueOf(path.getFileName());
            if (IMAGE_NAME.matcher(name).matches()) {
                likely.add(path);
            } else if (!name.startsWith(stem)) {
                others.add(path);
            } else if (isLargeEnough(path)) {
                likely.add(path);
            }
        }
        if (others.size() <= MOST_OTHER_FILES) {
            others.stream().filter(SnapshotSearch::isLargeEnough).forEach(likely::add);
        }
        return likely;
    }

    private static boolean isLargeEnough(Path file) {
        try {
            return Files.size(file) >= LEAST_OTHER_SIZE;
        } catch (IOException unreadable) {
            return false;
        }
    }

    private static List<Path> list(Path folder) {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.toList();
        } catch (IOException | UncheckedIOException unreadable) {
            return List.of();
        }
    }
}
