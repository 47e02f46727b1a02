package org.cryptview.os.macos;

import java.io.IOException;
import java.util.List;
import org.cryptview.os.FuseBackend;
import org.cryptview.os.Platform;

/** macOS, with macFUSE or FUSE-T. It is written from those systems' documentation, and has not run on a Mac. */
public record MacOs(MacOs.Runner runner) implements Platform {
    /** Runs a command, and returns its output. */
    @FunctionalInterface
    public interface Runner {
        String run(List<String> command) throws IOException;
    }

    @Override
    public List<String> fuseLibraries() {
        return List.of(FuseBackend.MACFUSE_LIBRARY.toString(), "/usr/local/lib/libfuse-t.dylib");
    }

    @Override
    public String fuseHint() {
        return "install macFUSE: brew install --cask macfuse";
    }

    @Override
    public Disks disks() {
        return new MacDiskAccess(runner);
    }

    @Override
    public Mounting mounting() {
        return new MacMounting(runner, FuseBackend.installed() == FuseBackend.FUSE_T);
    }

    /** macOS grows its swap space as needed. */
    @Override
    public long freeMemory() {
        return Long.MAX_VALUE;
    }
}
