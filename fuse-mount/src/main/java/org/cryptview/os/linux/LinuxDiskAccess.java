package org.cryptview.os.linux;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.OptionalInt;
import org.cryptview.os.Platform;
import org.cryptview.os.lock.FileExtent;
import org.cryptview.os.lock.LockFiles;
import org.cryptview.os.posix.FileKind;
import org.cryptview.os.posix.NativeFile;
import org.cryptview.os.posix.Posix;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.os.process.Resources;
import org.cryptview.storage.FileStorage;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.Storage;

/** Files and block devices on Linux. */
final class LinuxDiskAccess implements Platform.Disks {
    private static final int KEEP_SIZE_AND_PUNCH_HOLE = 0x03;

    @Override
    public boolean isDisk(FileKind kind) {
        return kind == FileKind.BLOCK_DEVICE;
    }

    @Override
    public OptionalInt sectorSize(Path path) throws IOException {
        return isDisk(FileKind.of(path)) ? BlockDevice.at(path).sectorSize() : OptionalInt.empty();
    }

    @Override
    public Storage open(Path path, boolean writable, Resources resources) throws IOException {
        if (!writable) {
            return resources.add(FileStorage.openReadOnly(path));
        }
        if (isDisk(FileKind.of(path)) && BlockDevice.at(path).isReadOnly()) {
            throw new FileSystemException(path.toString(), null, "the device is read-only");
        }
        FileStorage file = resources.add(FileStorage.openWritable(path));
        NativeFile descriptor = resources.add(new NativeFile(path, NativeFile.READ_WRITE));
        return new ForwardingStorage(file) {
            /** Java has no call for this. */
            @Override
            public void punchHole(long position, long length) throws IOException {
                Objects.checkFromIndexSize(position, length, size());
                descriptor.fallocate(KEEP_SIZE_AND_PUNCH_HOLE, position, length);
            }
        };
    }

    @Override
    public void claim(FileExtent extent, boolean writing, Resources resources) throws IOException {
        new LinuxContainerLock(writing, resources).take(extent);
    }

    @Override
    public void claimByLockFile(Path file, boolean writing, Resources resources) throws IOException {
        LockFiles.claim(new LinuxLockFileHost(), FileExtent.whole(file), writing, resources);
    }

    @Override
    public void preallocate(Path file, long length) throws IOException {
        try (NativeFile descriptor = new NativeFile(file, NativeFile.READ_WRITE)) {
            descriptor.preallocate(length);
        }
    }

    /** cryptsetup's lock: flock on a file itself, and for a device on a file named by the device's number. */
    @Override
    public boolean tryLockHeader(Path path, boolean writing, Resources resources) throws IOException {
        if (isDisk(FileKind.of(path)) && Posix.isRoot()) {
            Path folder = Files.createDirectories(Path.of("/run/cryptsetup"), PrivateFiles.FOLDER);
            Path lock = PrivateFiles.touch(
                    folder.resolve("L_" + BlockDevice.at(path).number()));
            Object identity = Files.getAttribute(lock, "fileKey");
            // cryptsetup deletes that file as it lets go, and a lock on a deleted one keeps nobody out.
            if (!tryFlock(lock, writing, resources)
                    || !Files.exists(lock)
                    || !identity.equals(Files.getAttribute(lock, "fileKey"))) {
                return false;
            }
        }
        return tryFlock(path, writing, resources)
                && LockFiles.tryLockHeader(new LinuxLockFileHost(), path, writing, resources);
    }

    /** A network file system turns flock into a lock on every byte, which would collide with the one on the data. */
    private static boolean tryFlock(Path path, boolean exclusive, Resources resources) throws IOException {
        boolean remote = Files.isRegularFile(path) && isRemote(path.toRealPath());
        NativeFile file =
                resources.add(new NativeFile(path, remote && exclusive ? NativeFile.READ_WRITE : NativeFile.READ_ONLY));
        return remote ? file.tryLock(0, 1, exclusive) : file.tryFlock(exclusive);
    }

    private static boolean isRemote(Path file) throws IOException {
        return ProcFiles.mounts().stream()
                .filter(mount -> file.startsWith(mount.folder()))
                .reduce((outer, inner) -> inner.folder().startsWith(outer.folder()) ? inner : outer)
                .filter(mount -> mount.type().matches("nfs4?|cifs|smb3"))
                .isPresent();
    }
}
