package org.cryptview.fstools;

import java.io.IOException;
import java.util.Optional;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.FileSystemType;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.storage.Storage;

/**
 * The file system in a volume.
 *
 * @param words a noun with its article
 */
public record FoundFileSystem(FileSystemTools tools, String words, FileSystemState state) {
    /** By the signatures that we know. */
    public static Optional<FoundFileSystem> in(Storage volume) throws IOException {
        Optional<FileSystemType> found = FileSystemTypes.in(volume);
        if (found.isEmpty()) {
            return Optional.empty();
        }
        FileSystemType type = found.get();
        return Optional.of(new FoundFileSystem(
                KnownFileSystems.toolsFor(type), type.signature().toString(), type.state(volume)));
    }
}
