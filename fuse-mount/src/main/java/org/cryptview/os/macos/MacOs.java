package org.cryptview.os.macos;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.LibCConstants;

/** macOS, with macFUSE or FUSE-T. It is written from those systems' documentation, and has not run on a Mac. */
public record MacOs(MacOs.Runner runner) implements Platform {
    private static final Path MAC_FUSE = Path.of("/usr/local/lib/libfuse.2.dylib");

    static final LibCConstants ABI = new LibCConstants(
            /* closeOnExec= */ 0x100_0000,
            /* getLock= */ 92,
            /* setLock= */ 90,
            /* readLock= */ 1,
            /* writeLock= */ 3,
            /* typeAt= */ 20,
            /* startAt= */ 0,
            /* seekData= */ 4,
            /* seekHole= */ 3,
            /* wouldBlock= */ 35);

    /** Runs a command, and returns its output. */
    @FunctionalInterface
    public interface Runner {
        String run(List<String> command) throws IOException;
    }

    @Override
    public Conventions conventions() {
        return new Conventions(
                ABI,
                List.of("/opt/homebrew/lib/libargon2.1.dylib", "/usr/local/lib/libargon2.1.dylib"),
                List.of("/opt/homebrew/lib/libgcrypt.20.dylib", "/usr/local/lib/libgcrypt.20.dylib"),
                List.of(MAC_FUSE.toString(), "/usr/local/lib/libfuse-t.dylib"),
                "install macFUSE: brew install --cask macfuse",
                /* linuxFuse= */ false);
    }

    @Override
    public Disks disks() {
        return new MacDisks(runner);
    }

    @Override
    public Mounting mounting() {
        return new MacMounting(runner, !Files.exists(MAC_FUSE));
    }

    /** macOS grows its swap space as needed. */
    @Override
    public long freeMemory() {
        return Long.MAX_VALUE;
    }

    /** The launcher's limit on the size of a core is enough here. */
    @Override
    public void keepMemoryOutOfCoreDumps() {}

    @Override
    public void becomeIoFlusher() {}
}
