package org.cryptview.daemon;

import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.platform.Sharing;

/**
 * How the user wants a volume shown.
 *
 * @param discards whether holes in the file become holes in the container
 * @param loop whether to attach a block device
 * @param filesFolder where to mount the file system inside
 */
public record MountWishes(
        Path folder,
        Sharing sharing,
        boolean discards,
        boolean loop,
        Optional<Path> filesFolder,
        Optional<Path> logFile) {}
