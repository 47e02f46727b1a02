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
public record SourceProbe(String name, boolean followBackingFiles, long size, ByteBuffer first, ByteBuffer last) {
    static SourceProbe of(String name, boolean followBackingFiles) {
        Path path = Path.of(name);
        if (Files.isRegularFile(path)) {
            try (FileStorage file = FileStorage.openReadOnly(path)) {
                ByteBuffer last =
                        HeaderFields.read(file, Math.max(0, file.size() - HeaderFields.SECTOR), HeaderFields.SECTOR);
                return new SourceProbe(
                        name, followBackingFiles, file.size(), HeaderFields.read(file, 0, HeaderFields.SECTOR), last);
            } catch (IOException unreadable) {
                // Whoever opens it as a raw file meets the same failure, and reports it.
            }
        }
        ByteBuffer nothing = ByteBuffer.allocate(HeaderFields.SECTOR);
        return new SourceProbe(name, followBackingFiles, 0, nothing, nothing);
    }

    public Path path() {
        return Path.of(name);
    }
}
