package org.cryptview.mount.existing;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * What has become of a container's file since it was opened, if its name no longer leads to it. A sync client, for one,
 * renames its own copy over it.
 *
 * @param name the one that it was opened by
 * @param replaced whether another file has that name now
 * @param writtenTo the file that has the mount's writes, or is about to get them; empty if there were none
 * @param rescueFailure why those writes could not be saved
 */
public record ReplacedContainer(Path name, boolean replaced, Optional<Path> writtenTo, Optional<String> rescueFailure) {
    /** "replaced" or "deleted". */
    public String fate() {
        return replaced ? "replaced" : "deleted";
    }

    /** A statement for the user. */
    @Override
    public String toString() {
        String fact = name + " was " + fate() + " while it was open";
        if (writtenTo.isEmpty()) {
            return fact + "; nothing has been written to it";
        }
        if (rescueFailure.isPresent()) {
            return fact + ", and what was written to it cannot be saved: " + rescueFailure.get();
        }
        Path file = writtenTo.get();
        return fact + "; the container with what was written " + (Files.exists(file) ? "is " : "is being saved as ")
                + file;
    }
}
