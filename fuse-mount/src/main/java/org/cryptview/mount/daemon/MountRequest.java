package org.cryptview.mount.daemon;

import java.util.List;
import org.cryptview.storage.Run;
import org.cryptview.volume.Access;

/**
 * What a daemon is to claim, and how it is to show it. It holds no secret, and its paths are absolute.
 *
 * @param address that of the source
 * @param raw whether that is a file to be taken as it is
 * @param container where in the source the container lies
 */
public record MountRequest(
        String address,
        boolean raw,
        boolean followBackingFiles,
        List<Run> container,
        Access access,
        MountSettings settings) {}
