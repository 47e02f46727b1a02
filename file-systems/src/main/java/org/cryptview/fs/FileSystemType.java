package org.cryptview.fs;

import java.io.IOException;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.cryptview.storage.Storage;

/** A type of file system, which answers for itself. If we have a driver for it, it is a {@link ReadableType}. */
public interface FileSystemType {
    /** As blkid and Linux name it. */
    String name();

    /** The signature by which it is recognised, which also has the words for it. */
    Content signature();

    /** Whether it keeps owners and modes. If not, its files get them from the mount. */
    default boolean hasOwners() {
        return true;
    }

    /** Those of a volume that has the signature. Only the types that an installed Linux mounts need tell them. */
    default Optional<FileSystemTags> tags(Storage volume) throws IOException {
        return Optional.empty();
    }

    /** Reads the superblock of a volume that has the signature. A damaged one gives some state too: a driver refuses that. */
    FileSystemState state(Storage volume) throws IOException;
}
