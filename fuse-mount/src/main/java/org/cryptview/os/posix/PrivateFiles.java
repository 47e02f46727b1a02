package org.cryptview.os.posix;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.CopyOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.stream.Stream;

/** Makes and removes the files that may come to hold plaintext or keys. */
public final class PrivateFiles {
    public static final FileAttribute<Set<PosixFilePermission>> FILE = mode("rw-------");
    public static final FileAttribute<Set<PosixFilePermission>> FOLDER = mode("rwx------");

    private PrivateFiles() {}

    /** Creates a file if it is missing. */
    public static Path touch(Path file) throws IOException {
        Files.newByteChannel(file, Set.of(CREATE, APPEND), FILE).close();
        return file;
    }

    private static FileAttribute<Set<PosixFilePermission>> mode(String permissions) {
        return PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions));
    }

    /** Gives a file that is whole and on disk its real name, and puts that on disk too. */
    public static void publish(Path partial, Path file, CopyOption... options) throws IOException {
        Files.move(partial, file, options);
        try (FileChannel folder = FileChannel.open(file.resolveSibling("."), READ)) {
            folder.force(true);
        }
    }

    /** As much of a file's name as leaves room for a suffix, at four bytes a character. */
    public static String stemOf(Path file) {
        String name = file.getFileName().toString();
        return name.substring(0, name.offsetByCodePoints(0, Math.min(50, name.codePointCount(0, name.length()))));
    }

    public static void deleteTree(File file) {
        Stream.ofNullable(file.listFiles()).flatMap(Stream::of).forEach(PrivateFiles::deleteTree);
        file.delete();
    }
}
