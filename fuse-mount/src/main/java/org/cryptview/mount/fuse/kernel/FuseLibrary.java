package org.cryptview.mount.fuse.kernel;

import java.io.IOException;
import java.nio.file.Path;
import org.cryptview.error.UnsupportedException;
import org.cryptview.ffi.NativeLibraries;
import org.cryptview.os.FuseBackend;
import org.cryptview.os.Platform;

/** What it takes to have libfuse mount anything. */
public final class FuseLibrary {
    private FuseLibrary() {}

    public static LibFuse2 load() throws UnsupportedException {
        Platform platform = Platform.current();
        return NativeLibraries.require(
                LibFuse2.class,
                platform.fuseLibraries(),
                () -> new UnsupportedException(
                        "cannot mount: libfuse 2 is not installed",
                        platform.fuseHint() + "; 'cryptview decrypt' works without it"));
    }

    public static String asArgument(String option) {
        return "-o" + option.replace("\\", "\\\\").replace(",", "\\,");
    }

    public static UnsupportedException refusal(FuseBackend backend, Path folder) throws IOException {
        if (backend.isMac()) {
            return backend.noMountAt(folder);
        }
        return new UnsupportedException(
                "the system refused a FUSE mount at " + folder,
                Platform.current().mounting().hintForRefusedFuse(folder).orElse(null));
    }
}
