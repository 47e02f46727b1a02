package org.cryptview.mount.fuse.kernel;

import jnr.ffi.Pointer;

/** An array of struct iovec, in which libfuse passes a message. */
public final class IoVector {
    /** The bytes of one. */
    public static final int LENGTH = 16;

    private static final int IOV_BASE = 0;
    private static final int IOV_LEN = 8;

    private IoVector() {}

    public static void set(Pointer vector, Pointer base, long length) {
        vector.putPointer(IOV_BASE, base);
        vector.putLong(IOV_LEN, length);
    }

    public static Pointer base(Pointer vectors, int index) {
        return vectors.getPointer((long) index * LENGTH + IOV_BASE);
    }

    public static long length(Pointer vectors, int index) {
        return vectors.getLong((long) index * LENGTH + IOV_LEN);
    }
}
