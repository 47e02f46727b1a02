package org.cryptview.os.posix;

import java.util.List;
import java.util.Optional;
import jnr.ffi.LibraryLoader;
import org.cryptview.error.UnsupportedException;

/** Loads C libraries through jnr-ffi. */
public final class NativeLibraries {
    private NativeLibraries() {}

    /** Binds the first of the named libraries that is installed. */
    public static <T> Optional<T> load(Class<T> binding, List<String> names) throws UnsupportedException {
        checkNativeCodeRuns();
        return names.stream().flatMap(name -> load(binding, name).stream()).findFirst();
    }

    private static <T> Optional<T> load(Class<T> binding, String name) {
        try {
            return Optional.of(LibraryLoader.create(binding).failImmediately().load(name));
        } catch (UnsatisfiedLinkError notInstalled) {
            return Optional.empty();
        }
    }

    private static void checkNativeCodeRuns() throws UnsupportedException {
        try {
            // Without its native part, jnr-ffi hands out a runtime that fails only when it is used.
            jnr.ffi.Runtime.getSystemRuntime().getMemoryManager();
        } catch (LinkageError e) {
            throw new UnsupportedException(
                    "cannot load native code: neither cryptview's own folder nor the temporary folder "
                            + System.getProperty("java.io.tmpdir") + " allows execution",
                    "set TMPDIR to a folder that does; in Docker, add --tmpfs /tmp:exec");
        }
    }
}
