package org.cryptview.fs.claim;

/** The marks that a user of a container leaves in it and beside it. The program and the library must agree on them. */
public final class ClaimMarks {
    /** A lock on a range of the data is taken so many bytes further on, out of the way of qemu's. */
    public static final long DATA_LOCK_SHIFT = 4096;

    /* qemu read-locks byte 100 + p to say that it uses permission p, and byte 200 + p to say that no one else may. */
    public static final long QEMU_USES = 100;
    public static final long QEMU_FORBIDS = 200;
    public static final int QEMU_READ = 0;
    public static final int QEMU_WRITE = 1;
    public static final int QEMU_RESIZE = 3;

    /** That of the lock files, for storage that file locks do not cross. */
    public static final String LOCK_FILE_SUFFIX = ".cryptview-lock";

    /** An unfinished resize leaves a file so many bytes longer than a whole number of sectors. */
    public static final int RESIZE_RECORD_HEADER = 68;

    private ClaimMarks() {}
}
