package org.cryptview.mounts;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.error.BusyException;
import org.cryptview.fuse.FuseMount;
import org.cryptview.platform.MountEntry;
import org.cryptview.platform.Platform;
import org.cryptview.report.Failure;
import org.cryptview.report.Printable;
import org.cryptview.system.Programs;
import org.cryptview.system.Waiting;

/** The steps that take a mount down, from the top. They are the same for {@code unmount}, a signal and a failed start. */
public final class Teardown {
    /** The kernel and udev let go of a loop device a moment after its last user. */
    private static final Duration GRACE = Duration.ofSeconds(1);

    private static final Duration TIME_TO_DETACH = Duration.ofSeconds(5);

    /** Ample for a slow disk. */
    private static final Duration TIME_TO_WRITE = Duration.ofHours(1);

    private final Platform.Mounting system = Platform.current().mounting();
    private final MountEntry entry;
    private final Optional<DaemonNote> note;
    private final Path file;

    private record Holder(String name, String remedy) {}

    public Teardown(MountEntry entry, Optional<DaemonNote> note) {
        this.entry = entry;
        this.note = note;
        this.file = entry.folder().resolve(FuseMount.FILE_NAME);
    }

    /**
     * Takes away the file system and the device that the daemon added, and waits until their data has come through.
     *
     * @throws BusyException before anything is changed, naming whatever else uses the mount or them
     */
    public void removeLayers() throws IOException {
        if (!Waiting.until(GRACE, () -> holders().isEmpty())) {
            refuse(holders());
        }
        Chain chain = Chain.over(file, note);
        for (MountEntry fileSystem : chain.fileSystems()) {
            unmount(fileSystem);
        }
        Optional<Long> driver = note.flatMap(DaemonNote::driver);
        // A driver that was unmounted by hand may have ended long ago, and another process have its number.
        if (driver.isPresent()
                && !chain.fileSystems().isEmpty()
                && !Waiting.until(TIME_TO_WRITE, () -> !system.isRunning(driver.get()))) {
            throw new BusyException(describe(driver.get()) + " is still writing the file system's data");
        }
        for (String device : chain.devices()) {
            detach(device, file);
        }
    }

    public void unmount() throws IOException {
        unmount(entry);
    }

    /** With the daemon dead, nothing on top of it can be saved, whoever put it there. */
    void clearStale() throws IOException {
        Chain chain = Chain.over(file, note);
        for (MountEntry fileSystem : chain.fileSystems()) {
            system.unmount(fileSystem, true);
        }
        for (String device : system.devicesOver(file)) {
            Programs.run(system.detachCommand(device));
        }
        system.unmount(entry, true);
    }

    public static void detach(String device, Path file) throws IOException {
        Platform.Mounting system = Platform.current().mounting();
        Programs.run(system.detachCommand(device));
        if (!Waiting.until(TIME_TO_DETACH, () -> !system.devicesOver(file).contains(device))) {
            throw new BusyException(device + " is still in use", "it goes once that lets go; then try again");
        }
    }

    private void unmount(MountEntry mount) throws IOException {
        try {
            system.unmount(mount, false);
        } catch (IOException e) {
            if (Failure.reason(e).contains("busy")) {
                throw new BusyException(
                        mount.folder() + " is in use, by a mount below it or by a process out of sight");
            }
            throw e;
        }
    }

    private void refuse(List<Holder> holders) throws BusyException {
        if (!holders.isEmpty()) {
            throw new BusyException(
                    entry.folder() + " is in use by "
                            + holders.stream().map(Holder::name).distinct().collect(joining(" and ")),
                    holders.get(0).remedy());
        }
    }

    private List<Holder> holders() throws IOException {
        Chain chain = Chain.over(file, note);
        List<Holder> holders = new ArrayList<>();
        List<Path> places = new ArrayList<>(List.of(entry.folder()));
        for (MountEntry mount : system.mounts()) {
            if (mount.id().equals(entry.id()) && !mount.folder().equals(entry.folder()) && mount.isOurs()) {
                holders.add(new Holder(
                        "a bind mount at " + mount.folder(),
                        "first run: sudo umount " + Printable.word(mount.folder())));
            }
        }
        boolean foundOurs = false;
        for (MountEntry mount : chain.fileSystems()) {
            // A bind mount has the same ID, and comes later.
            if (!foundOurs && note.flatMap(DaemonNote::fileSystem).equals(Optional.of(mount.id()))) {
                foundOurs = true;
                places.add(mount.folder());
            } else {
                holders.add(new Holder(
                        mount.source() + " (mounted at " + mount.folder() + ")",
                        "first run: sudo umount " + Printable.word(mount.folder())));
            }
        }
        for (String device : chain.devices()) {
            if (note.flatMap(DaemonNote::device).equals(Optional.of(device))) {
                places.add(Path.of(device));
                for (String stacked : system.devicesOver(Path.of(device))) {
                    holders.add(new Holder(
                            stacked + " (on " + device + ")", "first take that away; for LVM, with 'vgchange -an'"));
                }
            } else if (chain.fileSystems().stream().noneMatch(mount -> Chain.isOn(mount, device))) {
                holders.add(new Holder(device, "first run: sudo " + String.join(" ", system.detachCommand(device))));
            }
        }
        for (Path place : places) {
            system.processesUsing(place).stream()
                    .filter(pid -> !isPartOfTheChain(pid, place))
                    .forEach(pid -> holders.add(new Holder(
                            describe(pid), "let it close its files in " + place + ", or leave that folder")));
        }
        return holders;
    }

    /** Our driver has the file open, and whatever serves a file system on our device has that open. */
    private boolean isPartOfTheChain(long pid, Path place) {
        return note.filter(present -> present.driver().equals(Optional.of(pid))
                        || (present.fileSystem().isPresent() && present.device().equals(Optional.of(place.toString()))))
                .isPresent();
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
