package org.cryptview.fstools.fat;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.cryptview.os.posix.PrivateFiles;

/** A temporary tree with the shape, the sizes and the times of another. Its files are holes, and its names are numbers. */
final class PlaceholderTree implements Closeable {
    /** A short name keeps so many characters of a long one, before its "~1". */
    private static final int STEM = 6;

    private final Path folder = Files.createTempDirectory("cryptview", PrivateFiles.FOLDER);

    /** The files have the local times of the real ones as their UTC. */
    PlaceholderTree(List<FatInputFolder.Node> top) throws IOException {
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
        make(top, folder);
    }

    Path folder() {
        return folder;
    }

    /**
     * Names that FAT must store as long names, each in as many slots as the real one. They also decide the short names,
     * which stay, and must not be the real name of another file in the folder.
     */
    static List<String> namesFor(List<FatInputFolder.Node> nodes) {
        Set<String> taken = nodes.stream()
                .map(node -> node.name().toUpperCase(Locale.ROOT).split("~", 2)[0])
                .collect(Collectors.toSet());
        List<String> names = new ArrayList<>();
        for (int number = 0; names.size() < nodes.size(); number++) {
            String stem = String.format(Locale.ROOT, "%0" + STEM + "d", number);
            if (!taken.contains(stem)) {
                // With nine characters it is no short name, and still takes only one slot.
                int length = Math.max(9, nodes.get(names.size()).name().length());
                names.add(stem + "_".repeat(length - STEM));
            }
        }
        return names;
    }

    private static void make(List<FatInputFolder.Node> nodes, Path parent) throws IOException {
        List<String> names = namesFor(nodes);
        for (int i = 0; i < nodes.size(); i++) {
            FatInputFolder.Node node = nodes.get(i);
            Path path = parent.resolve(names.get(i));
            if (node.isFolder()) {
                make(node.children(), Files.createDirectory(path));
            } else {
                try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
                    file.setLength(node.size());
                }
            }
            Files.setLastModifiedTime(path, FileTime.from(node.modified().toInstant(ZoneOffset.UTC)));
        }
    }

    @Override
    public void close() {
        PrivateFiles.deleteTree(folder.toFile());
    }
}
