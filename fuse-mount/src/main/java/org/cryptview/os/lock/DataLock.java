package org.cryptview.os.lock;

import java.io.IOException;
import org.cryptview.error.BusyException;
import org.cryptview.os.posix.NativeFile;
import org.cryptview.os.process.Resources;

/**
 * One writer or many readers for a range of a file, among cryptview and qemu.
 *
 * <p>qemu read-locks byte 100 + p to say that it uses permission p, and byte 200 + p to say that no one else may. Our
 * own ranges are moved up, out of the way of those bytes.
 */
public final class DataLock {
    private static final long SHIFT = 4096;
    private static final long QEMU_USES = 100;
    private static final long QEMU_FORBIDS = 200;
    private static final int QEMU_READ = 0;
    private static final int QEMU_WRITE = 1;
    private static final int QEMU_RESIZE = 3;

    private DataLock() {}

    /**
     * Holds the lock until {@code resources} are closed.
     *
     * @throws BusyException if another program is in the way
     */
    public static void take(FileExtent extent, boolean writing, Resources resources) throws IOException {
        NativeFile file =
                resources.add(new NativeFile(extent.path(), writing ? NativeFile.READ_WRITE : NativeFile.READ_ONLY));
        if (!file.tryLock(SHIFT + extent.start(), Math.min(extent.length(), FileExtent.TO_THE_END - SHIFT), writing)) {
            throw new BusyException(
                    extent.path() + " is in use: it can have one writer, or any number of readers",
                    "'cryptview status' lists what is mounted");
        }
        boolean qemuKeptOut = file.tryLock(QEMU_FORBIDS + QEMU_WRITE, 1, false)
                && file.tryLock(QEMU_FORBIDS + QEMU_RESIZE, 1, false)
                && (!writing || file.tryLock(QEMU_FORBIDS + QEMU_READ, 1, false));
        if (!qemuKeptOut
                || file.isLocked(QEMU_USES + QEMU_WRITE)
                || (writing && file.isLocked(QEMU_USES + QEMU_READ))) {
            throw new BusyException(
                    extent.path() + " is in use: qemu, or a program that locks as it does, has it open");
        }
    }
}
