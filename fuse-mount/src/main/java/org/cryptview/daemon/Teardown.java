package org.cryptview.daemon;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.cryptview.error.BusyException;
import org.cryptview.fuse.FuseMount;
import org.cryptview.platform.MountEntry;
import org.cryptview.platform.Platform;
import org.cryptview.report.Failure;
import org.cryptview.report.Printable;
import org.cryptview.system.Waiting;

/** The steps that take a mount down, which are the same for {@code unmount} and for a signal. */
final class Teardown {
    /** The kernel and udev let go of a loop device a moment after its last user. */
    private static final Duration GRACE = Duration.ofSeconds(1);

    private final Platform platform = Platform.current();
    private final MountEntry entry;
    private final Path file;

    Teardown(MountEntry entry) {
        this.entry = entry;
        this.file = entry.folder().resolve(FuseMount.FILE_NAME);
    }

    /**
     * Looks before anything is changed.
     *
     * @throws BusyException naming whatever uses the mount
     */
    void checkUnused() throws IOException {
        Waiting.until(GRACE, () -> holders().isEmpty());
        List<Holder> holders = holders();
        if (!holders.isEmpty()) {
            throw new BusyException(
                    entry.folder() + " is in use by "
                            + holders.stream().map(Holder::name).collect(joining(" and ")),
                    holders.get(0).remedy());
        }
    }

    void unmount() throws IOException {
        try {
            platform.unmount(entry, false);
        } catch (IOException e) {
            if (Failure.reason(e).contains("busy")) {
                throw new BusyException(entry.folder() + " is in use by something that this user cannot see");
            }
            throw e;
        }
    }

    private record Holder(String name, String remedy) {}

    private List<Holder> holders() throws IOException {
        List<Holder> holders = new ArrayList<>();
        for (String device : platform.devicesOver(file)) {
            List<MountEntry> mounts = mountsOf(device);
            for (MountEntry mount : mounts) {
                holders.add(new Holder(
                        device + " (mounted at " + mount.folder() + ")",
                        "first run: sudo umount " + Printable.word(mount.folder())));
            }
            if (mounts.isEmpty()) {
                holders.add(new Holder(device, "first run: sudo losetup -d " + device));
            }
        }
        for (MountEntry mount : mountsOf(file.toString())) {
            holders.add(new Holder("the mount at " + mount.folder(), "first unmount that"));
        }
        for (long pid : platform.processesUsing(entry.folder())) {
            holders.add(new Holder(describe(pid), "let it close the file or leave the folder, and try again"));
        }
        return holders;
    }

    /** Those of a device's partitions too. */
    private List<MountEntry> mountsOf(String source) throws IOException {
        Pattern names = Pattern.compile(Pattern.quote(source) + "([ps][0-9]+)?");
        return platform.mounts().stream()
                .filter(mount ->
                        !mount.isOurs() && names.matcher(mount.source()).matches())
                .toList();
    }

    private static String describe(long pid) {
        if (pid == ProcessHandle.current().pid()) {
            return "this very command, which was started inside it";
        }
        return "process " + pid
                + ProcessHandle.of(pid)
                        .flatMap(process -> process.info().command())
                        .map(program -> " (" + Path.of(program).getFileName() + ")")
                        .orElse("");
    }
}
