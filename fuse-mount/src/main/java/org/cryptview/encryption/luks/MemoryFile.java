package org.cryptview.encryption.luks;

import java.io.IOException;
import java.nio.file.Path;
import org.cryptview.os.posix.LibC;
import org.cryptview.os.posix.Posix;

/** A file that is on no disk, and goes when it is closed. Linux only. */
final class MemoryFile implements AutoCloseable {
    private static final int MFD_CLOEXEC = 1;

    private final LibC libc;
    private final int descriptor;

    MemoryFile() throws IOException {
        libc = Posix.libc();
        descriptor = libc.memfd_create("cryptview", MFD_CLOEXEC);
        if (descriptor < 0) {
            throw new IOException("cannot make a file in memory: " + libc.strerror(Posix.errno()));
        }
    }

    int descriptor() {
        return descriptor;
    }

    /** Its name within this process. */
    Path path() {
        return Path.of("/proc/self/fd/" + descriptor);
    }

    @Override
    public void close() {
        libc.close(descriptor);
    }
}
