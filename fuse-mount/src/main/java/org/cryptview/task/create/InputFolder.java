package org.cryptview.task.create;

import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashSet;
import java.util.Set;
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
        Files.walkFileTree(this.folder, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes) {
                return add(0);
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) throws IOException {
                if (attributes.isRegularFile()) {
                    try {
                        Files.newByteChannel(file).close();
                    } catch (IOException e) {
                        return visitFileFailed(file, e);
                    }
                }
                boolean again = (int) Files.getAttribute(file, "unix:nlink", LinkOption.NOFOLLOW_LINKS) > 1
                        && !linked.add(attributes.fileKey());
                return add(again ? 0 : attributes.size());
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException cause) throws UnsupportedException {
                throw new UnsupportedException(
                        "cannot read " + file + ": " + Failure.reason(cause),
                        "--from copies everything, so make that readable, or move it out of the folder");
            }
        });
    }

    /** One block more, for a folder's first entries, a long link or extended attributes. */
    private FileVisitResult add(long size) {
        entries++;
        bytes += ENTRY + size + Math.floorMod(-size, BLOCK) + BLOCK;
        return FileVisitResult.CONTINUE;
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
