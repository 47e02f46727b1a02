package org.cryptview.task.files;

import java.io.IOException;
import java.util.OptionalLong;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.user.DelayedMeter;
import org.cryptview.user.ProgressMeter;
import org.cryptview.user.User;

/** What fstrim(8) does. It goes in steps, for the sake of the progress bar. */
public final class Compaction {
    private static final long STEP = 4L << 30;

    private Compaction() {}

    /** Returns how many free bytes are now holes. */
    public static long trim(InnerFiles inner, User user) throws IOException {
        Vfs files = inner.files();
        if (!files.has(Capabilities.HardLinks.class)) {
            removeTemporaryFiles(files, user);
        }
        long size = files.usage().blocks() * files.blockSize();
        long trimmed = 0;
        try (ProgressMeter progress = new DelayedMeter(user, "Compacting", OptionalLong.of(size))) {
            for (long at = 0; at < size; at += STEP) {
                inner.checkNotInterrupted();
                // The count of blocks leaves the file system's own out, so the last step has no end.
                trimmed += files.trim(at, at + STEP < size ? STEP : Long.MAX_VALUE, 0);
                progress.add(Math.min(STEP, size - at));
            }
        }
        return trimmed;
    }

    /** Where a file cannot be without a name, a crash or a full disk can leave a large part of one. */
    private static void removeTemporaryFiles(Vfs files, User user) throws IOException {
        Omissions omissions = new Omissions("look into", user);
        TreeWalk walk = new TreeWalk(files, omissions, file -> {
            if (file.name().equals(InnerFiles.TEMPORARY) && file.status().type() == FileType.REGULAR) {
                files.unlink(file.directory(), file.name());
                user.tell("Removed " + file.path() + ", which an unfinished put had left.");
            }
            return true;
        });
        omissions.failAfter(() -> walk.walk(TreeWalk.Visit.top(files)));
    }
}
