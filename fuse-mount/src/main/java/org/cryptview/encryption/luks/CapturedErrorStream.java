package org.cryptview.encryption.luks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import org.cryptview.os.posix.LibC;
import org.cryptview.os.posix.Posix;

/** While it is open, what C libraries write to standard error is collected instead. Linux only. */
final class CapturedErrorStream implements AutoCloseable {
    private static final int STANDARD_ERROR = 2;

    private final LibC libc;
    private final MemoryFile text;
    private final int original;

    CapturedErrorStream() throws IOException {
        libc = Posix.libc();
        text = new MemoryFile();
        original = libc.dup(STANDARD_ERROR);
        libc.dup2(text.descriptor(), STANDARD_ERROR);
    }

    String soFar() throws IOException {
        return new String(Files.readAllBytes(text.path()), UTF_8);
    }

    @Override
    public void close() {
        libc.dup2(original, STANDARD_ERROR);
        libc.close(original);
        text.close();
    }
}
