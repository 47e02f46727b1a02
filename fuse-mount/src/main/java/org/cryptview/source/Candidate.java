package org.cryptview.source;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.cryptview.storage.FileStorage;

/**
 * What the kinds of source are told apart by.
 *
 * @param first the first sector of the file with that name, or zeros if there is none
 * @param last its last sector, likewise
 */
record Candidate(String name, boolean followBackingFiles, long size, ByteBuffer first, ByteBuffer last) {
    static Candidate of(String name, boolean followBackingFiles) {
        Path path = Path.of(name);
        if (Files.isRegularFile(path)) {
            try (FileStorage file = FileStorage.openReadOnly(path)) {
                ByteBuffer last = Headers.read(file, Math.max(0, file.size() - Headers.SECTOR), Headers.SECTOR);
                return new Candidate(
                        name, followBackingFiles, file.size(), Headers.read(file, 0, Headers.SECTOR), last);
            } catch (IOException unreadable) {
                // Whoever opens it as a raw file meets the same failure, and reports it.
            }
        }
        ByteBuffer nothing = ByteBuffer.allocate(Headers.SECTOR);
        return new Candidate(name, followBackingFiles, 0, nothing, nothing);
    }

    Path path() {
        return Path.of(name);
    }
}
