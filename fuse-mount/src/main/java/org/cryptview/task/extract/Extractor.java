package org.cryptview.task.extract;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.ext4.ExtFileSystem;
import org.cryptview.fs.ext4.ExtRecovery;
import org.cryptview.mount.filesystem.Superblock;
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
        Optional<Content> content = Content.of(volume);
        DamageReport damage = new DamageReport(user);
        if (content.equals(Optional.of(Content.FAT))) {
            new FatExtractor(DamageReport.watching(volume), files, damage).extract(paths, folder);
        } else if (content.equals(Optional.of(Content.EXT))) {
            Storage recovered = ExtRecovery.inMemory(volume, user::warn);
            Superblock.read(volume, Content.EXT).warningsForReader(true).forEach(user::warn);
            try (ExtFileSystem fileSystem =
                    ExtFileSystem.open(DamageReport.watching(recovered), ExtFileSystem.Options.READ_ONLY)) {
                new ExtExtractor(fileSystem.files(), files, damage, user).extract(paths, folder);
            }
        } else {
            throw new UnsupportedException(
                    "extract reads ext2, ext3, ext4 and FAT, and the volume holds "
                            + content.map(Content::toString).orElse("nothing recognisable"),
                    "'cryptview open' mounts other file systems, and 'cryptview decrypt' writes an image");
        }
        damage.failIfAny();
    }
}
