package org.cryptview.os.posix;

import java.io.File;
import java.nio.file.Path;
import java.util.OptionalLong;

/** What statvfs(3) tells of the disk that a file is on. */
public final class DiskSpace {
    private DiskSpace() {}

    /** The bytes that this user may still take. Some FUSE file systems, ours among them, have no figures to give. */
    public static OptionalLong availableAt(Path path) {
        File file = path.toFile();
        return file.getTotalSpace() > 0 ? OptionalLong.of(file.getUsableSpace()) : OptionalLong.empty();
    }

    /** False if that is not known. */
    public static boolean hasLessThan(Path path, long bytes) {
        return availableAt(path).orElse(bytes) < bytes;
    }
}
