package org.cryptview.os.lock;

import static org.cryptview.fs.claim.ClaimMarks.DATA_LOCK_SHIFT;
import static org.cryptview.fs.claim.ClaimMarks.QEMU_FORBIDS;
import static org.cryptview.fs.claim.ClaimMarks.QEMU_READ;
import static org.cryptview.fs.claim.ClaimMarks.QEMU_RESIZE;
import static org.cryptview.fs.claim.ClaimMarks.QEMU_USES;
import static org.cryptview.fs.claim.ClaimMarks.QEMU_WRITE;

import java.io.IOException;
import org.cryptview.error.BusyException;
import org.cryptview.os.posix.NativeFile;
import org.cryptview.os.process.Resources;

/**
 * One writer or many readers for a range of a file, among cryptview and qemu.
 */
public final class DataLock {
    private DataLock() {}

    /**
     * Holds the lock until {@code resources} are closed.
     *
     * @throws BusyException if another program is in the way
     */
    public static void take(FileExtent extent, boolean writing, Resources resources) throws IOException {
        NativeFile file =
                resources.add(new NativeFile(extent.path(), writing ? NativeFile.READ_WRITE : NativeFile.READ_ONLY));
        if (!file.tryLock(
                DATA_LOCK_SHIFT + extent.start(),
                Math.min(extent.length(), FileExtent.TO_THE_END - DATA_LOCK_SHIFT),
                writing)) {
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
