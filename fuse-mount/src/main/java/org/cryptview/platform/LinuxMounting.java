package org.cryptview.platform;

import static java.nio.file.StandardOpenOption.READ;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.report.Failure;
import org.cryptview.system.Posix;
import org.cryptview.system.Programs;

/** Mounts and loop devices on Linux, through util-linux and fusermount. */
final class LinuxMounting implements Platform.Mounting {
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
        return KernelFiles.mounts();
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
                    "in Docker, add --privileged -v /dev:/dev; --fs works without one"));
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
                        .filter(place -> place.path().equals(file))
                        .isPresent())
                .map(BlockDevice::node);
        Stream<Path> mapped = file.startsWith("/dev") ? BlockDevice.mappedOver(file) : Stream.empty();
        return Stream.concat(loops, mapped).map(Path::toString).toList();
    }

    /** File systems without owners would otherwise be open to all. */
    @Override
    public void mount(String device, Content content, Path folder, boolean readOnly) throws IOException {
        boolean ownerless = EnumSet.of(Content.NTFS, Content.FAT, Content.EXFAT).contains(content);
        String options = "nosuid,nodev" + (readOnly ? ",ro" : "") + (ownerless ? ",umask=077" : "");
        Programs.run(List.of("mount", "-o", options, device, folder.toString()));
    }

    @Override
    public List<Long> processesUsing(Path path) {
        return KernelFiles.processesUsing(path);
    }

    @Override
    public boolean isRunning(long pid) {
        return KernelFiles.isRunning(pid);
    }
}
