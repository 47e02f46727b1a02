package org.cryptview.task.create;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.user.Failure;

/**
 * A folder all of whose content can be read, and how much room that takes in a file system with inodes, generously. It is listed once, before
 * the container is begun, which may thus lie in it.
 */
final class InputFolder {
    private static final int BLOCK = InputFile.BLOCK;
    private static final int MEBIBYTE = 1 << 20;

    /** An inode, and a directory entry with the longest name. */
    private static final int ENTRY = 256 + 264;

    private final Node top;
    private final Set<Object> linked = new HashSet<>();
    private final List<Path> regularFiles = new ArrayList<>();
    private long entries;
    private long dataBytes;
    private long otherBytes;

    /** A file of any type. Only a folder has children. */
    record Node(Path path, List<Node> children) {}

    InputFolder(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            throw new UnsupportedException(folder + " is not a folder");
        }
        this.top = add(folder.toRealPath());
    }

    Node top() {
        return top;
    }

    Path folder() {
        return top.path();
    }

    /** Enough for it, and some more. */
    long inodes() {
        return entries + entries / 4 + 64;
    }

    /** Those of its files, without their holes. */
    long dataBytes() {
        return dataBytes;
    }

    /** With a quarter to spare: for the journal, the tables, and some more files. */
    long size() {
        long bytes = dataBytes + otherBytes;
        long size = bytes + bytes / 4 + 16L * MEBIBYTE;
        return size + Math.floorMod(-size, MEBIBYTE);
    }

    /** Whether its data alone takes more than so many bytes. Zeros take none, so in doubt the files are read. */
    boolean exceeds(long room) throws IOException {
        AtomicLong needed = new AtomicLong();
        ByteBuffer buffer = ByteBuffer.allocateDirect(MEBIBYTE);
        for (int i = 0; dataBytes > room && needed.get() <= room && i < regularFiles.size(); i++) {
            try (InputFile file = new InputFile(regularFiles.get(i))) {
                file.read(
                        buffer,
                        (position, bytes) -> needed.addAndGet(bytes.limit() + Math.floorMod(-bytes.limit(), BLOCK)),
                        done -> {});
            }
        }
        return needed.get() > room;
    }

    /** Each takes one block more, for a folder's first entries, a long link or extended attributes. */
    private Node add(Path file) throws UnsupportedException {
        List<Path> names = List.of();
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class, NOFOLLOW_LINKS);
            if (attributes.isDirectory()) {
                try (Stream<Path> listing = Files.list(file)) {
                    names = listing.sorted().toList();
                }
            } else if (attributes.isRegularFile()
                    && ((int) Files.getAttribute(file, "unix:nlink", NOFOLLOW_LINKS) == 1
                            || linked.add(attributes.fileKey()))) {
                addContent(file);
            }
            entries++;
            otherBytes += ENTRY + BLOCK;
        } catch (IOException cause) {
            throw new UnsupportedException(
                    "cannot read " + file + ": " + Failure.reason(cause),
                    "--from copies everything, so make that readable, or move it out of the folder");
        }
        List<Node> children = new ArrayList<>();
        for (Path name : names) {
            children.add(add(name));
        }
        return new Node(file, List.copyOf(children));
    }

    /** Without extents, data that follows a hole may need three indirect blocks of its own. */
    private void addContent(Path file) throws IOException {
        try (InputFile input = new InputFile(file)) {
            for (InputFile.Range range : input.ranges()) {
                dataBytes += range.end() - range.start();
                otherBytes += range.start() > 0 ? 3 * BLOCK : 0;
            }
        }
        regularFiles.add(file);
    }
}
