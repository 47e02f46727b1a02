package org.cryptview.os.posix;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** What a path leads to. */
public enum FileKind {
    MISSING,
    REGULAR,
    FOLDER,
    BLOCK_DEVICE,
    CHARACTER_DEVICE,
    PIPE_OR_SOCKET;

    /** Follows symbolic links. */
    public static FileKind of(Path path) throws IOException {
        try {
            return switch ((int) Files.getAttribute(path, "unix:mode") >> 12) {
                case 8 -> REGULAR;
                case 4 -> FOLDER;
                case 6 -> BLOCK_DEVICE;
                case 2 -> CHARACTER_DEVICE;
                default -> PIPE_OR_SOCKET;
            };
        } catch (NoSuchFileException e) {
            return MISSING;
        }
    }
}
