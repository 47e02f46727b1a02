package org.cryptview.source.output;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.os.posix.DiskSpace;
import org.cryptview.os.posix.NativeFile;
import org.cryptview.os.process.Programs;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Run;
import org.cryptview.storage.Sizes;
import org.cryptview.user.User;

/** The room that a sparse container has not taken yet, and the room that its disk has for that. */
public final class FreeSpace {
    private FreeSpace() {}

    /** Warns if the disk has less room than the container may still take.  */
    public static void warnIfShort(SourcePart sourcePart, User user) throws IOException {
        OptionalLong free = around(sourcePart);
        if (free.isEmpty() || !sourcePart.source().isRaw()) {
            return;
        }
        Path file = sourcePart.source().file().orElseThrow();
        long wanted = free.getAsLong() >= Files.size(file) ? 0 : Files.size(file) - allocated(file);
        if (wanted > free.getAsLong()) {
            user.warn(sourcePart.source() + " may grow by " + Sizes.format(wanted) + ", and its disk has only "
                    + Sizes.format(free.getAsLong()) + " free; if that fills up, writes fail until you make room");
        }
    }

    /** What is free on the disk of a file. */
    public static OptionalLong around(SourcePart sourcePart) {
        return sourcePart.source().file().filter(Files::isRegularFile).stream()
                .flatMapToLong(file -> DiskSpace.availableAt(file).stream())
                .findFirst();
    }

    /**
     * The bytes that a file grows by if the container is written from {@code start} to {@code end}. For a disk image, that is
     * the least it can be.
     */
    public static long stillToTake(SourcePart sourcePart, long start, long end) throws IOException {
        Optional<Path> file = sourcePart.source().file().filter(Files::isRegularFile);
        if (file.isEmpty()) {
            return 0;
        }
        if (!sourcePart.source().isRaw()) {
            return Math.max(0, end - start - allocated(file.get()));
        }
        long holes = 0;
        try (NativeFile opened = new NativeFile(file.get(), NativeFile.READ_ONLY)) {
            for (Run run : sourcePart.part().beneath(new Run(start, end - start))) {
                holes += holesIn(opened, run);
            }
        }
        // Room that is reserved but was never written looks like a hole.
        return holes == 0 ? 0 : Math.min(holes, Math.max(0, Files.size(file.get()) - allocated(file.get())));
    }

    private static long holesIn(NativeFile file, Run run) throws IOException {
        long holes = 0;
        for (long at = file.nextHole(run.start()); at < run.end(); ) {
            long data = Math.min(run.end(), file.nextData(at).orElse(run.end()));
            holes += data - at;
            at = data < run.end() ? Math.max(data + 1, file.nextHole(data)) : data;
        }
        return holes;
    }

    /** Java does not tell how many blocks a file has. */
    private static long allocated(Path file) throws IOException {
        String kibibytes =
                Programs.run(List.of("du", "-k", file.toRealPath().toString())).split("\\s", 2)[0];
        return Long.parseLong(kibibytes) << 10;
    }
}
