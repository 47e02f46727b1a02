package org.cryptview.os;

import org.cryptview.error.UnsupportedException;

/** The kind of processor that Java runs on. */
public final class SupportedProcessors {
    private SupportedProcessors() {}

    /** jnr-fuse lays out struct stat for these two alone. On any other, a mount would show wrong sizes and modes. */
    public static void checkCanMount() throws UnsupportedException {
        String name = System.getProperty("os.arch");
        if (!name.matches("amd64|x86_64|aarch64")) {
            throw new UnsupportedException(
                    "cannot mount on this processor, " + name + ": only x86-64 and aarch64 are supported",
                    "'cryptview extract' and 'cryptview decrypt' need no mount");
        }
    }
}
