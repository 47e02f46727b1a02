package org.cryptview.task.create;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.user.Failure;

/** A folder all of whose content can be read, and how much room that takes in ext4, generously. */
final class InputFolder {
    private static final int BLOCK = 4096;
    private static final int MEBIBYTE = 1 << 20;

    /** An inode, and a directory entry with the longest name. */
    private static final int ENTRY = 256 + 264;

    private final Path folder;
    private final Set<Object> linked = new HashSet<>();
    private long entries;
    private long bytes;

    InputFolder(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            throw new UnsupportedException(folder + " is not a folder");
        }
        this.folder = folder.toRealPath();
        add(this.folder);
    }

    /** Each takes one block more, for a folder's first entries, a long link or extended attributes. */
    private void add(Path file) throws UnsupportedException {
        List<Path> children = List.of();
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class, NOFOLLOW_LINKS);
            if (attributes.isRegularFile()) {
                Files.newByteChannel(file).close();
            } else if (attributes.isDirectory()) {
                try (Stream<Path> listing = Files.list(file)) {
                    children = listing.toList();
                }
            }
            boolean linkedAgain = (int) Files.getAttribute(file, "unix:nlink", NOFOLLOW_LINKS) > 1
                    && !linked.add(attributes.fileKey());
            long size = attributes.isDirectory() || linkedAgain ? 0 : attributes.size();
            entries++;
            bytes += ENTRY + size + Math.floorMod(-size, BLOCK) + BLOCK;
        } catch (IOException cause) {
            throw new UnsupportedException(
                    "cannot read " + file + ": " + Failure.reason(cause),
                    "--from copies everything, so make that readable, or move it out of the folder");
        }
        for (Path child : children) {
            add(child);
        }
    }

    Path folder() {
        return folder;
    }

    /** Enough for it, and some more. */
    long inodes() {
        return entries + entries / 4 + 64;
    }

    /** With a quarter to spare: for the journal, the tables, and some more files. */
    long size() {
        long size = bytes + bytes / 4 + 16L * MEBIBYTE;
        return size + Math.floorMod(-size, MEBIBYTE);
    }
}
