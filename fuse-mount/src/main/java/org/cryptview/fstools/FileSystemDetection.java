package org.cryptview.fstools;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.fs.FileSystemState;
import org.cryptview.storage.Storage;

/** Finds the file system in a volume, or says what is there in its place. */
public final class FileSystemDetection {
    private FileSystemDetection() {}

    /** From the bytes alone, before there is a file to ask blkid about. */
    public static Optional<FoundFileSystem> known(Storage volume) throws IOException {
        if (Containers.recognises(volume)) {
            throw noFileSystem(
                    "another encrypted container",
                    "'cryptview mount' without --fs shows it as volume.img, which opens in turn");
        }
        Optional<Content> content = Content.of(volume);
        if (content.isPresent() && !content.get().isFileSystem()) {
            throw noFileSystem(content.get().toString(), "'cryptview mount' without --fs shows it as it is");
        }
        return FoundFileSystem.in(volume);
    }

    public static FoundFileSystem byBlkid(Path file) throws UnsupportedException {
        Blkid found = Blkid.of(file)
                .orElseThrow(() -> new UnsupportedException(
                        "no file system is found in the volume",
                        "if there was one, its start is damaged: 'cryptview decrypt' makes a copy to repair"));
        if (!found.isFileSystem()) {
            throw noFileSystem(found.toString(), "'cryptview mount' without --fs shows it as it is");
        }
        return new FoundFileSystem(
                KnownFileSystems.named(found.type()), found.toString(), FileSystemState.ofSize(found.size(), 1));
    }

    private static UnsupportedException noFileSystem(String content, String hint) {
        return new UnsupportedException("the volume holds " + content + ", not a file system", hint);
    }
}
