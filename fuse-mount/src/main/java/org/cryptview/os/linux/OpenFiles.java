package org.cryptview.os.linux;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.cryptview.os.waiting.TimeLimit;

/** The files that a process holds: its descriptors, its working folder and its mappings. */
final class OpenFiles {
    private static final Duration TIME_FOR_MAPPINGS = Duration.ofSeconds(1);

    private OpenFiles() {}

    /** Whether one of a process's files is at or below a path. */
    static boolean include(long pid, Path path) {
        Path process = Path.of("/proc", String.valueOf(pid));
        return anyLeadsInto(process.resolve("fd"), path)
                || leadsInto(process.resolve("cwd"), path)
                || isMapped(process, path);
    }

    /**
     * Listing mappings takes the process's mmap_lock, which one that waits for a hung file system can hold for ever. Such a
     * process is passed over. Linux still refuses to unmount what it has mapped.
     */
    private static boolean isMapped(Path process, Path path) {
        return TimeLimit.ask(
                TIME_FOR_MAPPINGS,
                () -> mayHaveMapped(process, path) && anyLeadsInto(process.resolve("map_files"), path),
                false);
    }

    /** One read of this list spares a call for each mapping of nearly every process. It escapes only line feeds. */
    private static boolean mayHaveMapped(Path process, Path path) {
        String name = path.toString().replace("\n", "\\012");
        return ProcFiles.read(process.resolve("maps")).orElse("").contains(name);
    }

    private static boolean anyLeadsInto(Path links, Path path) {
        return ProcFiles.list(links).stream().anyMatch(link -> leadsInto(link, path));
    }

    private static boolean leadsInto(Path link, Path path) {
        try {
            // The same name can also be that of the folder beneath a mount, or of one in another namespace.
            return Files.readSymbolicLink(link).startsWith(path)
                    && (!Files.exists(path)
                            || Files.getAttribute(link, "unix:dev").equals(Files.getAttribute(path, "unix:dev")));
        } catch (IOException absent) {
            return false;
        }
    }
}
