package org.cryptview.task.files;

import java.io.IOException;
import java.util.OptionalLong;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.user.DelayedMeter;
import org.cryptview.user.ProgressMeter;
import org.cryptview.user.User;

/** What fstrim(8) does. It goes in steps, for the sake of the progress bar. */
public final class Compaction {
    private static final long STEP = 4L << 30;

    private Compaction() {}

    /** Returns how many free bytes are now holes. */
    public static long trim(Vfs files, User user) throws IOException {
        long size = files.usage().blocks() * files.blockSize();
        long trimmed = 0;
        try (ProgressMeter progress = new DelayedMeter(user, "Compacting", OptionalLong.of(size))) {
            for (long at = 0; at < size; at += STEP) {
                // The count of blocks leaves the file system's own out, so the last step has no end.
                trimmed += files.trim(at, at + STEP < size ? STEP : Long.MAX_VALUE, 0);
                progress.add(Math.min(STEP, size - at));
            }
        }
        return trimmed;
    }
}
