package org.cryptview.daemon;

import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.platform.Sharing;
import org.cryptview.system.Extent;
import org.cryptview.volume.Access;

/**
 * What to mount and how. It holds no secret, and its paths are absolute.
 *
 * @param discards whether holes in the file become holes in the container
 * @param loop whether to attach a block device
 * @param filesFolder where to mount the file system inside
 */
public record MountRequest(
        Extent container,
        Path folder,
        Access access,
        Sharing sharing,
        boolean discards,
        boolean loop,
        Optional<Path> filesFolder,
        Optional<Path> logFile) {}
