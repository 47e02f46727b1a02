package org.cryptview.os.linux;

import static java.nio.file.StandardOpenOption.READ;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.MountEntry;
import org.cryptview.os.NoDriverException;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.NativeFile;
import org.cryptview.os.posix.Posix;
import org.cryptview.os.process.Programs;
import org.cryptview.os.process.Resources;
import org.cryptview.user.Failure;

/** Mounts and loop devices on Linux, through util-linux and fusermount. */
final class LinuxMounting implements Platform.Mounting {
    /** Two of the largest requests, to work on the next while the reader copies. More slows a driver program's reads. */
    private static final String READAHEAD_KIB = "2048";

    private static final int O_PATH = 0x20_0000;

    /** MNT_EXPIRE and UMOUNT_NOFOLLOW. */
    private static final int EXPIRE_WITHOUT_FOLLOWING = 0x0c;

    @Override
    public void checkFuse(FuseAccess sharing) throws IOException {
        LinuxFuseCheck.check(sharing);
    }

    @Override
    public boolean allowsFuseAt(Path folder) throws IOException {
        return MountRestrictions.ofThisProcess().allowFuseAt(folder, Posix.isRoot());
    }

    @Override
    public Optional<String> hintForRefusedFuse(Path folder) throws IOException {
        return Optional.of(MountRestrictions.ofThisProcess().hintForRefusal(folder, Posix.isRoot()));
    }

    @Override
    public List<String> fuseOptions(String container, FuseAccess sharing) {
        return Stream.concat(
                        Stream.of("fsname=" + container, "subtype=cryptview", "big_writes"),
                        sharing.fuseOptions().stream())
                .toList();
    }

    @Override
    public List<String> fuseOptionsForFiles(Path file, String type, Path folder) {
        return List.of("fsname=" + file, "subtype=" + type);
    }

    /** A daemon that had its own file open in earnest would, when killed, wait for ever for its own answer to the close. */
    @Override
    public void pin(Path file, Resources resources) throws IOException {
        resources.add(new NativeFile(file, O_PATH));
    }

    /** The reply to the kernel's first request would lower it again, and an access to the mount waits for that. */
    @Override
    public void widenReadahead(MountEntry mount) {
        Path setting = Path.of("/sys/class/bdi", mount.id(), "read_ahead_kb");
        if (Files.isWritable(setting) && Files.exists(mount.folder())) {
            ProcFiles.write(setting, READAHEAD_KIB);
        }
    }

    @Override
    public List<MountEntry> mounts() throws IOException {
        return ProcFiles.mounts();
    }

    @Override
    public void unmount(MountEntry mount, boolean abandoned) throws IOException {
        boolean direct = Posix.isRoot() || !mount.type().startsWith("fuse");
        List<String> command =
                new ArrayList<>(direct ? List.of("umount", "-c") : List.of(LinuxFuseCheck.helper(), "-u"));
        if (abandoned) {
            command.add(direct ? "-l" : "-z");
        }
        command.add(mount.folder().toString());
        Programs.run(command);
    }

    @Override
    public Optional<UnsupportedException> obstacleToDevices() throws IOException {
        if (!Posix.isRoot()) {
            return Optional.of(
                    new UnsupportedException("only root can attach a loop device", "--fs works without one"));
        }
        try {
            // A container can be told of a free device that it has no node for, or may not open.
            Path free = Path.of(Programs.run(List.of("losetup", "--find")));
            FileChannel.open(free, READ).close();
            if (!BlockDevice.isListed(free)) {
                throw new IOException("without /sys, it could not be found again to be detached");
            }
            return Optional.empty();
        } catch (IOException e) {
            return Optional.of(new UnsupportedException(
                    "no loop device is to be had: " + Failure.of(e).getMessage(),
                    (MountRestrictions.ofThisProcess().isInContainer()
                                    ? "in Docker, add --privileged -v /dev:/dev"
                                    : "run 'modprobe loop'")
                            + "; --fs works without one"));
        }
    }

    /** Direct I/O keeps the plaintext from being cached twice. Not every kernel has it over FUSE. */
    @Override
    public String attach(Path file, boolean readOnly, int sectorSize) throws IOException {
        List<String> command = new ArrayList<>(
                List.of("losetup", "--find", "--show", "--partscan", "--sector-size", String.valueOf(sectorSize)));
        if (readOnly) {
            command.add("--read-only");
        }
        command.add(file.toString());
        try {
            return Programs.run(
                    Stream.concat(command.stream(), Stream.of("--direct-io=on")).toList());
        } catch (IOException withoutDirectIo) {
            List<String> attached = devicesOver(file);
            return attached.isEmpty() ? Programs.run(command) : attached.get(0);
        }
    }

    @Override
    public List<String> detachCommand(String device) {
        return List.of("losetup", "-d", device);
    }

    @Override
    public List<String> devicesOver(Path file) {
        Stream<Path> loops = BlockDevice.loops().stream()
                .filter(loop -> loop.beneath()
                        .filter(extent -> extent.path().equals(file))
                        .isPresent())
                .map(BlockDevice::node);
        Stream<Path> mapped = file.startsWith("/dev") ? BlockDevice.mappedOver(file) : Stream.empty();
        return Stream.concat(loops, mapped).map(Path::toString).toList();
    }

    @Override
    public boolean isReadOnly(String device) {
        return BlockDevice.isReadOnly(Path.of(device));
    }

    /** Asked to detach a device that is in use, Linux marks it to go later. */
    @Override
    public void detachWhenUnused(String device) throws IOException {
        Programs.run(detachCommand(device));
    }

    /** A marked device can go at any moment, and its name be another's the next. */
    @Override
    public void detach(String device, Path file) throws IOException {
        if (!BlockDevice.goesWhenUnused(Path.of(device)) && devicesOver(file).contains(device)) {
            Programs.run(detachCommand(device));
        }
    }

    /** With -i, mount(8) does not put a helper of its own choice in the kernel's place. */
    @Override
    public List<String> mount(String device, String type, boolean readOnly, List<String> options, Path folder)
            throws IOException {
        String all = Stream.concat(Stream.of(readOnly ? "nosuid,nodev,ro" : "nosuid,nodev"), options.stream())
                .collect(joining(","));
        String name = Path.of(device).getFileName().toString();
        KernelLog log = new KernelLog();
        try {
            Programs.run(List.of("mount", "-i", "-t", type, "-o", all, device, folder.toString()));
        } catch (IOException e) {
            if (Failure.reason(e).contains("unknown filesystem type")) {
                throw new NoDriverException(type);
            }
            List<String> own = log.since(name);
            List<String> causes = own.isEmpty() ? log.since(type) : own;
            throw causes.isEmpty() ? e : new IOException(String.join("; ", causes), e);
        }
        return log.since(name).stream().map(line -> "the kernel says: " + line).toList();
    }

    /** Given both names, mount(8) adds no options from fstab. */
    @Override
    public void remount(MountEntry mount, List<String> flags) throws IOException {
        String all =
                Stream.concat(Stream.of("remount,nosuid,nodev"), flags.stream()).collect(joining(","));
        String folder = mount.folder().toString();
        Programs.run(List.of("mount", "-i", "-o", all, "--source", mount.source(), "--target", folder));
    }

    @Override
    public List<Platform.OtherNamespaceMount> foreignCopies() throws IOException {
        return ProcFiles.mountsServedOnlyElsewhere();
    }

    @Override
    public List<Long> processesWithCopyOf(Predicate<MountEntry> isCopy) {
        return ProcFiles.processesWithCopyOf(isCopy);
    }

    @Override
    public List<Long> processesUsing(Path path) {
        return ProcFiles.processesUsing(path);
    }

    @Override
    public boolean isRunning(long pid) {
        return ProcFiles.isRunning(pid);
    }

    @Override
    public Optional<String> programOf(long pid) {
        return ProcFiles.read(Path.of("/proc/" + pid + "/comm")).map(String::strip);
    }

    @Override
    public long activityOf(long pid) {
        return ProcFiles.wakeUps(pid);
    }

    @Override
    public boolean expire(MountEntry mount) throws IOException {
        return Posix.libc().umount2(mount.folder().toString(), EXPIRE_WITHOUT_FOLLOWING) == 0;
    }
}
