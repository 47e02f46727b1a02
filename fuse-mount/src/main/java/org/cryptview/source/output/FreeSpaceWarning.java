package org.cryptview.source.output;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.os.posix.Programs;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Sizes;
import org.cryptview.user.User;

/** A sparse container takes room as it is written. If its disk is full by then, the file system inside is damaged. */
public final class FreeSpaceWarning {
    private FreeSpaceWarning() {}

    /** Warns if the disk has less room than the container may still take. */
    public static void check(SourcePart place, User user) throws IOException {
        Optional<Path> file =
                place.source().file().filter(path -> place.source().isRaw() && Files.isRegularFile(path));
        long free = file.map(path -> path.toFile().getUsableSpace()).orElse(0L);
        // Some FUSE file systems, ours among them, have no figures to give.
        if (file.isEmpty()
                || free >= Files.size(file.get())
                || file.get().toFile().getTotalSpace() == 0) {
            return;
        }
        // Java does not tell how many blocks a file has.
        String used = Programs.run(List.of("du", "-k", file.get().toRealPath().toString()))
                .split("\\s", 2)[0];
        long wanted = Files.size(file.get()) - (Long.parseLong(used) << 10);
        if (wanted > free) {
            user.warn(place.source() + " may grow by " + Sizes.format(wanted) + ", and its disk has only "
                    + Sizes.format(free) + " free; if that fills up, the file system inside is damaged");
        }
    }
}
