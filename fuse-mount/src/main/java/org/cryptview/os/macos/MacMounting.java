package org.cryptview.os.macos;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.FuseBackend;
import org.cryptview.os.MountEntry;
import org.cryptview.os.NoDriverException;
import org.cryptview.os.Platform;
import org.cryptview.os.waiting.TimeLimit;

/**
 * Mounts and disk images on macOS, through mount, hdiutil, diskutil and lsof.
 *
 * @param fuseT whether FUSE-T stands in for macFUSE
 */
record MacMounting(MacOs.Runner runner, boolean fuseT) implements Platform.Mounting {
    /** The file systems that macOS has, by Linux's names. It only reads NTFS. */
    private static final List<String> OWN_DRIVERS = List.of("vfat", "exfat", "ntfs3", "hfsplus", "udf");

    private static final Pattern MOUNT_LINE = Pattern.compile("(.*) on (/.*) \\(([^,()]*)([^()]*)\\)");

    /** macFUSE shows a mount's fsname. FUSE-T, which is an NFS server, shows only its volname. */
    private static final Pattern OUR_SOURCE = Pattern.compile("cryptview:(.*)|fuse-t:/cryptview (.*)");

    /** Under FSKit it shows this and a UUID. */
    private static final String FSKIT_SOURCE = "macfuse://";

    private static final Duration TIME_TO_ANSWER = Duration.ofSeconds(3);

    private static final Pattern WHOLE_DISK = Pattern.compile("(?m)^/dev/disk[0-9]+\\b");

    /** For the calls that are the same under macFUSE and FUSE-T. */
    MacMounting(MacOs.Runner runner) {
        this(runner, false);
    }

    @Override
    public List<String> fuseOptions(String container, FuseAccess sharing) {
        List<String> options = new ArrayList<>(List.of(
                "fsname=cryptview:" + container,
                "volname=cryptview " + Path.of(container).getFileName()));
        options.add(fuseT ? "rwsize=1048576" : "iosize=1048576");
        options.addAll(fuseT ? List.of() : sharing.fuseOptions());
        return options;
    }

    @Override
    public List<String> fuseOptionsForFiles(Path file, String type, Path folder) {
        return List.of(
                "fsname=" + file, "volname=" + folder.getFileName(), fuseT ? "rwsize=1048576" : "iosize=1048576");
    }

    @Override
    public Optional<String> fuseWarning() {
        return fuseT
                ? Optional.of(
                        "FUSE-T serves the plaintext on a local TCP port, and does not keep this machine's other users out; macFUSE does")
                : Optional.empty();
    }

    @Override
    public List<MountEntry> mounts() throws IOException {
        return runner.run(List.of("mount"))
                .lines()
                .map(MOUNT_LINE::matcher)
                .filter(Matcher::matches)
                .map(this::entryOf)
                .toList();
    }

    private MountEntry entryOf(Matcher line) {
        String source = line.group(1);
        Path folder = Path.of(line.group(2));
        Matcher ours = OUR_SOURCE.matcher(source);
        Optional<String> container = ours.matches()
                ? Optional.of(requireNonNullElse(ours.group(1), ours.group(2)))
                : source.startsWith(FSKIT_SOURCE) ? askForContainer(folder) : Optional.empty();
        return new MountEntry(
                source,
                container.orElse(source),
                folder,
                container.isPresent() ? MountEntry.CRYPTVIEW : line.group(3),
                line.group(4).contains("read-only"));
    }

    private Optional<String> askForContainer(Path folder) {
        return TimeLimit.ask(TIME_TO_ANSWER, () -> readContainerLink(folder), Optional.empty());
    }

    /** Any file system can have a link of that name, but it would list it. */
    private Optional<String> readContainerLink(Path folder) {
        try {
            String container = runner.run(List.of(
                    "readlink", folder.resolve(FuseBackend.CONTAINER_LINK).toString()));
            boolean listed = runner.run(List.of("ls", "-A", folder.toString()))
                    .lines()
                    .anyMatch(FuseBackend.CONTAINER_LINK::equals);
            return listed ? Optional.empty() : Optional.of(container);
        } catch (IOException notOurs) {
            return Optional.empty();
        }
    }

    @Override
    public void unmount(MountEntry mount, boolean abandoned) throws IOException {
        String folder = mount.folder().toString();
        if (mount.source().startsWith("/dev/") && !mount.isOurs()) {
            runner.run(
                    abandoned
                            ? List.of("diskutil", "unmount", "force", folder)
                            : List.of("diskutil", "unmount", folder));
        } else {
            runner.run(abandoned ? List.of("umount", "-f", folder) : List.of("umount", folder));
        }
    }

    /** A raw image always has sectors of 512 bytes. */
    @Override
    public String attach(Path file, boolean readOnly, int sectorSize) throws IOException {
        String access = readOnly ? "-readonly" : "-readwrite";
        String raw = "diskimage-class=CRawDiskImage";
        String said = runner.run(List.of("hdiutil", "attach", "-nomount", "-imagekey", raw, access, file.toString()));
        return firstDisk(said).orElseThrow(() -> new IOException("hdiutil named no device: " + said));
    }

    @Override
    public List<String> detachCommand(String device) {
        return List.of("hdiutil", "detach", device);
    }

    @Override
    public List<String> devicesOver(Path file) throws IOException {
        Pattern path = Pattern.compile("(?m)^image-path *: " + Pattern.quote(file.toString()) + "$");
        return Stream.of(runner.run(List.of("hdiutil", "info")).split("(?m)^=+$"))
                .filter(image -> path.matcher(image).find())
                .flatMap(image -> firstDisk(image).stream())
                .toList();
    }

    @Override
    public void detach(String device, Path file) throws IOException {
        if (devicesOver(file).contains(device)) {
            runner.run(detachCommand(device));
        }
    }

    /** macOS itself gives a file system without owners to whoever mounts it, and has none of Linux's options. */
    @Override
    public List<String> mount(String device, String type, boolean readOnly, List<String> options, Path folder)
            throws IOException {
        if (!OWN_DRIVERS.contains(type)) {
            throw new NoDriverException(type);
        }
        List<String> command = new ArrayList<>(List.of("diskutil", "mount"));
        if (readOnly) {
            command.add("readOnly");
        }
        command.addAll(List.of("-mountOptions", "nosuid,nodev", "-mountPoint", folder.toString(), device));
        runner.run(command);
        return List.of();
    }

    @Override
    public void remount(MountEntry mount, List<String> flags) throws IOException {
        throw new UnsupportedException("a remount works only on Linux", "close the container, and open it again");
    }

    /** Given a mount's folder, lsof lists the users of the whole mount. It fails when there are none. */
    @Override
    public List<Long> processesUsing(Path path) {
        try {
            return runner.run(List.of("lsof", "-t", path.toString()))
                    .lines()
                    .map(Long::valueOf)
                    .toList();
        } catch (IOException none) {
            return List.of();
        }
    }

    @Override
    public boolean isRunning(long pid) {
        return ProcessHandle.of(pid).filter(ProcessHandle::isAlive).isPresent();
    }

    @Override
    public Optional<String> programOf(long pid) {
        return ProcessHandle.of(pid)
                .flatMap(process -> process.info().command())
                .map(program -> Path.of(program).getFileName().toString());
    }

    @Override
    public long activityOf(long pid) {
        return ProcessHandle.of(pid)
                .flatMap(process -> process.info().totalCpuDuration())
                .map(Duration::toNanos)
                .orElse(0L);
    }

    private static Optional<String> firstDisk(String text) {
        return WHOLE_DISK.matcher(text).results().map(MatchResult::group).findFirst();
    }
}
