package org.cryptview.task.files;

import java.io.IOException;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.LongConsumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.vfs.Location;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.user.DelayedMeter;
import org.cryptview.user.ProgressMeter;
import org.cryptview.user.User;

/** What rm(1) does. */
public final class Removal implements TreeWalk.Visitor {
    private final InnerFiles inner;
    private final Vfs files;
    private final boolean recursive;
    private final LongConsumer progress;

    private Removal(InnerFiles inner, boolean recursive, LongConsumer progress) {
        this.inner = inner;
        this.files = inner.files();
        this.recursive = recursive;
        this.progress = progress;
    }

    public static void remove(InnerFiles inner, List<String> paths, boolean recursive, boolean missingIsFine, User user)
            throws IOException {
        Vfs files = inner.files();
        Omissions omissions = new Omissions("remove", user);
        omissions.failAfter(() -> {
            try (ProgressMeter progress = new DelayedMeter(user, "Removing", OptionalLong.empty())) {
                TreeWalk walk = new TreeWalk(files, omissions, new Removal(inner, recursive, progress::add));
                for (String path : paths) {
                    omissions.attempt(() -> path, () -> remove(files, FilePath.of(path), missingIsFine, walk));
                }
            }
        });
    }

    private static void remove(Vfs files, FilePath path, boolean missingIsFine, TreeWalk walk) throws IOException {
        try (Location found = Location.of(files, path.withoutEndingSlashes(), false)) {
            FileStatus file = found.existing();
            if (!found.name().isOrdinary()) {
                throw new UnsupportedException("it is the top folder, or ends in '.' or '..'", "name what is in it");
            }
            if (path.latin1().endsWith("/") && file.type() != FileType.DIRECTORY) {
                throw new RefusedException(Refusal.ENOTDIR);
            }
            walk.walk(new TreeWalk.Visit(path, found.directory(), found.name(), file));
        } catch (RefusedException refusal) {
            if (!missingIsFine || (refusal.reason() != Refusal.ENOENT && refusal.reason() != Refusal.ENOTDIR)) {
                throw refusal;
            }
        }
    }

    @Override
    public boolean enter(TreeWalk.Visit file) throws IOException {
        inner.checkNotInterrupted();
        if (file.status().type() != FileType.DIRECTORY) {
            files.unlink(file.directory(), file.name());
            progress.accept(file.status().size());
        } else if (!recursive) {
            throw new UnsupportedException("it is a folder", "-r removes it with all that is in it");
        }
        return true;
    }

    @Override
    public void leave(TreeWalk.Visit folder) throws IOException {
        files.removeDirectory(folder.directory(), folder.name());
    }
}
