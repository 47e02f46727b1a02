package org.cryptview.mount.daemon;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.cryptview.fstools.FileSystemChoices;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.FuseBackend;

/**
 * How the user wants a volume shown.
 *
 * @param discards whether holes in the file become holes in the container
 * @param loop whether to attach a block device
 * @param filesFolder where to mount the file system inside
 * @param fileSystem how to mount it
 * @param forFstab whether mount(8) is the caller
 * @param endsWithFiles whether the mount ends when its file system is unmounted. Its own folder is then a temporary one.
 * @param idle after how long without use it ends
 */
public record MountSettings(
        Path folder,
        FuseAccess sharing,
        boolean discards,
        boolean loop,
        Optional<Path> filesFolder,
        FileSystemChoices fileSystem,
        boolean forFstab,
        Optional<Path> logFile,
        boolean endsWithFiles,
        Optional<Duration> idle) {
    FuseBackend backend() {
        return fileSystem.backend();
    }

    /** The same with the folders as the mount table has them, and with no path that depends on the working folder. */
    MountSettings resolved(Path real, Optional<Path> realFiles) {
        Optional<Path> log = logFile.map(Path::toAbsolutePath);
        return new MountSettings(
                real, sharing, discards, loop, realFiles, fileSystem, forFstab, log, endsWithFiles, idle);
    }
}
