package org.cryptview.mount.fuse;

/** What a failed operation returns: minus an errno. They are constants, so that reporting a failure cannot itself fail. */
final class Errno {
    static final int EPERM = -1;
    static final int ENOENT = -2;
    static final int EINTR = -4;
    static final int EIO = -5;
    static final int ENOSPC = -28;

    /** Linux's number. The others are the same on macOS. */
    static final int EOPNOTSUPP = -95;

    private Errno() {}
}
