package org.cryptview.task.extract;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.fs.ReadableType;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.storage.Storage;
import org.cryptview.user.User;

/**
 * Copies files into a folder. Nothing in the image leads a write out of that: every name is one step, every file is
 * made anew, and only real folders are entered. A folder is private until it is full.
 */
public final class Extractor {
    private final TargetFiles files;
    private final User user;

    /** Nothing is read or made yet. The {@code inputs} of the command are never replaced. */
    public Extractor(boolean replacing, List<Path> inputs, User user) {
        this.files = new TargetFiles(replacing, inputs);
        this.user = user;
    }

    /** Copies the named files and folders, or all, each to the same path within {@code folder}. */
    public void extract(Storage volume, List<String> paths, Path folder) throws IOException {
        if (!(FileSystemTypes.in(volume).orElse(null) instanceof ReadableType type)) {
            throw new UnsupportedException(
                    "extract reads "
                            + KnownFileSystems.titlesOf(tools -> tools.type().orElse(null) instanceof ReadableType)
                            + ", and the volume holds "
                            + Content.of(volume).map(Content::toString).orElse("nothing recognisable"),
                    "'cryptview open' mounts other file systems, and 'cryptview decrypt' writes an image");
        }
        DamageReport damage = new DamageReport(user);
        type.state(volume).warningsForReader(type.replaysLogInMemory()).forEach(user::warn);
        try (Vfs source = new Vfs(type.openToRead(DamageReport.watching(volume), OpenOptions.AS_ROOT, user::warn))) {
            new OutwardCopier(source, type.hasOwners(), files, damage, user).copy(paths, folder);
        }
        damage.failIfAny();
    }
}
