package org.cryptview.platform;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import org.cryptview.storage.FileStorage;
import org.cryptview.storage.Storage;
import org.cryptview.system.Abi;
import org.cryptview.system.Extent;
import org.cryptview.system.FileKind;
import org.cryptview.system.NativeFile;
import org.cryptview.system.Posix;
import org.cryptview.system.PrivateFiles;
import org.cryptview.system.Programs;
import org.cryptview.system.Resources;

/** Linux. */
final class Linux implements Platform {
    static final Abi ABI = new Abi(0x80000, 36, 37, 0, 1, 0, 8, 3, 11);

    @Override
    public Abi abi() {
        return ABI;
    }

    @Override
    public void keepMemoryOutOfCoreDumps() {
        ProcFiles.dumpNoMemory();
    }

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
        return new LinuxFile(file, resources.add(new NativeFile(ABI, path, NativeFile.READ_WRITE)));
    }

    @Override
    public void claim(Extent extent, boolean writing, Resources resources) throws IOException {
        new LinuxClaim(writing, resources).take(extent);
    }

    /** cryptsetup's lock: flock on a file itself, and for a device on a file named by the device's number. */
    @Override
    public boolean tryLockHeader(Path path, boolean writing, Resources resources) throws IOException {
        if (isDisk(FileKind.of(path)) && Posix.isRoot()) {
            Path folder = Files.createDirectories(Path.of("/run/cryptsetup"), PrivateFiles.FOLDER);
            Path lock = folder.resolve("L_" + BlockDevice.at(path).number());
            Files.newByteChannel(lock, Set.of(CREATE, WRITE), PrivateFiles.FILE).close();
            Object identity = Files.getAttribute(lock, "fileKey");
            // cryptsetup deletes that file as it lets go, and a lock on a deleted one keeps nobody out.
            if (!tryFlock(lock, writing, resources)
                    || !Files.exists(lock)
                    || !identity.equals(Files.getAttribute(lock, "fileKey"))) {
                return false;
            }
        }
        return tryFlock(path, writing, resources);
    }

    private static boolean tryFlock(Path path, boolean exclusive, Resources resources) throws IOException {
        int flags = exclusive && Files.isWritable(path) ? NativeFile.READ_WRITE : NativeFile.READ_ONLY;
        return resources.add(new NativeFile(ABI, path, flags)).tryFlock(exclusive);
    }

    @Override
    public long freeMemory() {
        return ProcFiles.freeMemory();
    }

    @Override
    public List<String> argon2Libraries() {
        return List.of("libargon2.so.1");
    }

    @Override
    public List<String> fuseLibraries() {
        return List.of("libfuse.so.2");
    }

    @Override
    public String fuseLibraryHint() {
        return "install the package libfuse2t64, libfuse2 or fuse-libs; 'cryptview decrypt' works without it";
    }

    @Override
    public void checkFuse(Sharing sharing) throws IOException {
        LinuxFuse.check(sharing);
    }

    @Override
    public List<String> fuseOptions(Path container) {
        return List.of("fsname=" + container, "subtype=cryptview", "big_writes");
    }

    @Override
    public List<MountEntry> mounts() throws IOException {
        return ProcFiles.mounts();
    }

    @Override
    public void unmount(MountEntry mount, boolean abandoned) throws IOException {
        boolean direct = Posix.isRoot() || !mount.type().startsWith("fuse");
        List<String> command = new ArrayList<>(direct ? List.of("umount", "-c") : List.of(LinuxFuse.helper(), "-u"));
        if (abandoned) {
            command.add(direct ? "-l" : "-z");
        }
        command.add(mount.folder().toString());
        Programs.run(command);
    }

    @Override
    public List<String> devicesOver(Path file) throws IOException {
        List<String> devices = new ArrayList<>();
        for (BlockDevice loop : BlockDevice.loops()) {
            if (loop.beneath().filter(place -> place.path().equals(file)).isPresent()) {
                devices.add(loop.node().toString());
            }
        }
        return devices;
    }

    @Override
    public List<Long> processesUsing(Path path) throws IOException {
        return ProcFiles.processesUsing(path);
    }

    @Override
    public boolean isRunning(long pid) {
        return ProcFiles.isRunning(pid);
    }
}
