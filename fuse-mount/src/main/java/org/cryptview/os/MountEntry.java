package org.cryptview.os;

import java.nio.file.Path;

/**
 * A line of the mount table.
 *
 * @param id tells this mount from a later one at the same folder
 * @param source the device, or for a mount of ours the container
 */
public record MountEntry(String id, String source, Path folder, String type, boolean readOnly) {
    /** The type of our own mounts, on every system. */
    public static final String CRYPTVIEW = "fuse.cryptview";

    public boolean isOurs() {
        return type.equals(CRYPTVIEW);
    }
}
