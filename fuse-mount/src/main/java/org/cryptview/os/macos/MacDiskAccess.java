package org.cryptview.os.macos;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cryptview.error.BusyException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.lock.DataLock;
import org.cryptview.os.lock.FileExtent;
import org.cryptview.os.lock.LockFiles;
import org.cryptview.os.posix.FileKind;
import org.cryptview.os.posix.NativeFile;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.os.process.Resources;
import org.cryptview.storage.FileStorage;
import org.cryptview.storage.Storage;

/** Files and disks on macOS. A file needs nothing special: there, the JDK's sync is F_FULLFSYNC. */
record MacDiskAccess(MacOs.Runner runner) implements Platform.Disks {
    private static final long DKIOCSYNCHRONIZECACHE = 0x2000_6416;

    /** /dev/rdisk4 is the raw twin of /dev/disk4, and a character device. */
    @Override
    public boolean isDisk(FileKind kind) {
        return kind == FileKind.BLOCK_DEVICE || kind == FileKind.CHARACTER_DEVICE;
    }

    @Override
    public OptionalInt sectorSize(Path path) throws IOException {
        return isDisk(FileKind.of(path)) ? OptionalInt.of((int) fact(path, "DeviceBlockSize")) : OptionalInt.empty();
    }

    @Override
    public Storage open(Path path, boolean writable, Resources resources) throws IOException {
        OptionalInt sectorSize = sectorSize(path);
        if (sectorSize.isEmpty()) {
            return resources.add(writable ? FileStorage.openWritable(path) : FileStorage.openReadOnly(path));
        }
        // Only the raw twin can be opened twice, and it has no cache in the way.
        Path raw = Path.of("/dev/r" + diskName(path));
        Storage disk = resources.add(FileStorage.openDisk(raw, writable, fact(path, "Size")));
        NativeFile descriptor = resources.add(new NativeFile(raw, NativeFile.READ_ONLY));
        return new SectorAlignedDisk(disk, sectorSize.getAsInt(), () -> descriptor.control(DKIOCSYNCHRONIZECACHE));
    }

    /** A device cannot be locked, so a file stands in for its whole disk. */
    @Override
    public void claim(FileExtent extent, boolean writing, Resources resources) throws IOException {
        if (!isDisk(FileKind.of(extent.path()))) {
            DataLock.take(extent, writing, resources);
            LockFiles.claim(new MacLockFileHost(runner), extent, writing, resources);
            return;
        }
        checkNotMounted(extent.path());
        DataLock.take(FileExtent.whole(standIn(extent.path())), writing, resources);
    }

    @Override
    public void claimByLockFile(Path file, boolean writing, Resources resources) throws IOException {
        LockFiles.claim(new MacLockFileHost(runner), FileExtent.whole(file), writing, resources);
    }

    /** On macOS, flock would collide with the lock on the data. So this locks a byte that the data's lock leaves free. */
    @Override
    public boolean tryLockHeader(Path path, boolean writing, Resources resources) throws IOException {
        Path file = isDisk(FileKind.of(path)) ? standIn(path) : path;
        return resources
                        .add(new NativeFile(file, writing ? NativeFile.READ_WRITE : NativeFile.READ_ONLY))
                        .tryLock(0, 1, writing)
                && LockFiles.tryLockHeader(new MacLockFileHost(runner), path, writing, resources);
    }

    @Override
    public void preallocate(Path file, long length) throws IOException {
        throw new UnsupportedException("--preallocate works only on Linux");
    }

    void checkNotMounted(Path disk) throws IOException {
        for (MountEntry mount : new MacMounting(runner).mounts()) {
            if (!mount.isOurs() && mount.source().matches("/dev/" + diskName(disk) + "(s[0-9]+)*")) {
                throw new BusyException(
                        disk + " is in use: " + mount.source() + " is mounted at " + mount.folder(),
                        "first run: diskutil unmount " + mount.source());
            }
        }
    }

    long fact(Path disk, String name) throws IOException {
        Matcher value = Pattern.compile("<key>" + name + "</key>\\s*<integer>([0-9]+)</integer>")
                .matcher(runner.run(List.of("diskutil", "info", "-plist", diskName(disk))));
        if (!value.find()) {
            throw new IOException("diskutil gives no " + name + " for " + disk);
        }
        return Long.parseLong(value.group(1));
    }

    private static Path standIn(Path disk) throws IOException {
        return PrivateFiles.touch(Path.of("/var/run/cryptview-" + diskName(disk).replaceFirst("(s[0-9]+)+$", "")));
    }

    private static String diskName(Path disk) throws UnsupportedException {
        Matcher name = Pattern.compile("/dev/r?(disk[0-9]+(s[0-9]+)*)").matcher(disk.toString());
        if (!name.matches()) {
            throw new UnsupportedException(disk + " is not named as a disk is, such as /dev/disk4s1");
        }
        return name.group(1);
    }
}
