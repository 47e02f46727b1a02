package org.cryptview.os.linux;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.cryptview.error.BusyException;
import org.cryptview.os.lock.DataLock;
import org.cryptview.os.lock.FileExtent;
import org.cryptview.os.lock.LockFiles;
import org.cryptview.os.posix.FileKind;
import org.cryptview.os.posix.NativeFile;
import org.cryptview.os.process.Resources;

/**
 * Claims a container under all its names. A partition is also a part of its disk, and a loop device is also its file,
 * so the lock is taken at every level down.
 */
final class LinuxContainerLock {
    /** On a block device: fail if it is mounted or mapped, and keep it from becoming so. */
    private static final int O_EXCL = 0x80;

    private final boolean writing;
    private final Resources resources;
    private final Set<BlockDevice> passedThrough = new HashSet<>();

    LinuxContainerLock(boolean writing, Resources resources) {
        this.writing = writing;
        this.resources = resources;
    }

    void take(FileExtent extent) throws IOException {
        lockDownwards(extent);
        if (FileKind.of(extent.path()) == FileKind.BLOCK_DEVICE) {
            keepKernelOut(extent);
        }
    }

    private void lockDownwards(FileExtent extent) throws IOException {
        DataLock.take(extent, writing, resources);
        checkLoopDevices(extent);
        LockFiles.claim(new LinuxLockFileHost(), extent, writing, resources);
        if (FileKind.of(extent.path()) == FileKind.BLOCK_DEVICE) {
            BlockDevice device = BlockDevice.at(extent.path());
            passedThrough.add(device);
            // A second node for a device has locks of its own, so go on to the one that the kernel names.
            boolean alias = Files.exists(device.node()) && !Files.isSameFile(device.node(), extent.path());
            Optional<FileExtent> next = alias ? Optional.of(FileExtent.whole(device.node())) : device.beneath();
            if (next.isPresent() && isOpenToUs(next.get().path())) {
                lockDownwards(extent.within(next.get()));
            }
        }
    }

    private boolean isOpenToUs(Path path) {
        return Files.isReadable(path) && (!writing || Files.isWritable(path));
    }

    private void checkLoopDevices(FileExtent extent) throws IOException {
        for (BlockDevice loop : BlockDevice.loops()) {
            Optional<FileExtent> shown = loop.beneath();
            if (shown.isPresent()
                    && !passedThrough.contains(loop)
                    && (writing || !loop.isReadOnly())
                    && shown.get().overlaps(extent)
                    && isSameFile(shown.get().path(), extent.path())) {
                throw new BusyException(
                        extent.path() + " is in use: the loop device " + loop.node() + " shows it",
                        "name that device as the container, or detach it with 'losetup -d " + loop.node() + "'");
            }
        }
    }

    private static boolean isSameFile(Path one, Path other) {
        try {
            return Files.isSameFile(one, other);
        } catch (IOException outOfOurSight) {
            return false;
        }
    }

    /** Only one process can hold a device so. Readers, and a writer to a mere part of it, can therefore only look. */
    private void keepKernelOut(FileExtent extent) throws IOException {
        Optional<Path> exact = extent.isWhole()
                ? Optional.of(extent.path())
                : BlockDevice.at(extent.path()).partitionAt(extent.start()).filter(Files::isReadable);
        NativeFile device = new NativeFile(exact.orElse(extent.path()), NativeFile.READ_ONLY | O_EXCL);
        if (writing && exact.isPresent()) {
            resources.add(device);
        } else {
            device.close();
        }
    }
}
