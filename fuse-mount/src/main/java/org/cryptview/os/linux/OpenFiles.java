package org.cryptview.os.linux;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/** The files that a process holds: its descriptors, its working folder and its mappings. */
final class OpenFiles {
    private static final int SECONDS_FOR_MAPPINGS = 1;
    private static final Executor READERS = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "map_files");
        thread.setDaemon(true);
        return thread;
    });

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
        return CompletableFuture.supplyAsync(() -> anyLeadsInto(process.resolve("map_files"), path), READERS)
                .completeOnTimeout(false, SECONDS_FOR_MAPPINGS, SECONDS)
                .join();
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
