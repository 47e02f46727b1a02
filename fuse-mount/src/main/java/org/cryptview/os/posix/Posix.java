package org.cryptview.os.posix;

import java.util.List;
import org.cryptview.error.UnsupportedException;
import org.cryptview.ffi.NativeLibraries;
import org.jspecify.annotations.Nullable;

/** The C library, loaded when it is first needed: that takes a noticeable part of a short command's time. */
public final class Posix {
    public static final boolean IS_MAC = NativeLibraries.IS_MAC;

    private static @Nullable LibC libc;

    private Posix() {}

    public static synchronized LibC libc() throws UnsupportedException {
        if (libc == null) {
            // The exact name spares jnr-ffi a search through the library folders.
            libc = NativeLibraries.loadLazily(LibC.class, List.of("libc.so.6", "c"))
                    .orElseThrow(() -> new UnsupportedException("cannot load the C library"));
        }
        return libc;
    }

    /** Why this thread's last call failed. */
    public static int errno() {
        return jnr.ffi.Runtime.getSystemRuntime().getLastError();
    }

    public static boolean isRoot() throws UnsupportedException {
        return libc().geteuid() == 0;
    }
}
