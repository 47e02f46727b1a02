package org.cryptview.os;

import java.nio.file.Path;

/**
 * A line of the mount table.
 *
 * @param id that of its file system. Once that is gone, the next one to be mounted may get it.
 * @param source the device, or for a mount of ours the container
 */
public record MountEntry(String id, String source, Path folder, String type, boolean readOnly) {
    /** The type of our own mounts, on every system. */
    public static final String CRYPTVIEW = "fuse.cryptview";

    public boolean isOurs() {
        return type.equals(CRYPTVIEW);
    }

    /** Whether this shows that file system, at whatever folder, and not a later one that has got its ID. */
    public boolean shows(String fileSystemId, String fileSystemSource) {
        return id.equals(fileSystemId) && source.equals(fileSystemSource);
    }
}
