package org.cryptview.mount.existing;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.cryptview.error.BusyException;
import org.cryptview.mount.fuse.volume.VolumeMount;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.waiting.Polling;
import org.cryptview.user.Failure;
import org.cryptview.user.PrintableText;

/** The steps that take a mount down, from the top. They are the same for {@code unmount}, a signal and a failed start. */
public final class MountTeardown {
    /** The kernel and udev let go of a loop device a moment after its last user. */
    private static final Duration GRACE = Duration.ofSeconds(1);

    /** How long a process or a device gets to go away once its data is written. */
    static final Duration TIME_TO_END = Duration.ofSeconds(4);

    private final Platform.Mounting system = Platform.current().mounting();
    private final MountEntry entry;
    private final Optional<DaemonStatus> status;
    private final Path file;

    /** What messages call the mount itself. Nobody knows it by a private folder. */
    private final String name;

    private final Consumer<String> waitingFor;

    /** Each step that may take long is first named to {@code waitingFor}. */
    public MountTeardown(MountEntry entry, Optional<DaemonStatus> status, Consumer<String> waitingFor) {
        this.entry = entry;
        this.status = status;
        this.file = entry.folder().resolve(VolumeMount.FILE_NAME);
        this.name = RuntimeFolder.holds(entry.folder())
                ? entry.source()
                : entry.folder().toString();
        this.waitingFor = waitingFor;
    }

    /**
     * Changes nothing.
     *
     * @throws BusyException naming whatever else uses the mount or its layers
     */
    public void checkUnused() throws IOException {
        if (!Polling.until(GRACE, () -> holders().areNone())) {
            holders().refuse();
        }
    }

    /**
     * Takes away the file system and the device that the daemon added, and waits until their data has come through.
     *
     * @return whether a writable file system had lost its driver
     */
    public boolean removeLayers() throws IOException {
        LayersAboveMount chain = LayersAboveMount.over(file, status);
        boolean lost = false;
        for (MountEntry fileSystem : chain.fileSystems()) {
            waitingFor.accept("the files in " + fileSystem.folder() + " to be written");
            boolean dead = LayersAboveMount.stateOf(fileSystem) == MountState.STALE;
            lost |= dead && !fileSystem.readOnly();
            unmount(fileSystem, dead);
        }
        if (status.filter(DaemonStatus::hasDriver).isPresent()) {
            awaitDriver(status.get(), /* justUnmounted= */ !chain.fileSystems().isEmpty());
        }
        for (String device : chain.devices()) {
            detach(device);
        }
        return lost;
    }

    public void unmount() throws IOException {
        waitingFor.accept(name + " to be unmounted");
        try {
            unmount(entry, false);
        } catch (IOException e) {
            // A daemon that ends with its files may have been quicker.
            if (!Polling.until(GRACE, () -> !system.mounts().contains(entry))) {
                throw e;
            }
        }
    }

    /** With the daemon dead, nothing on top of it can be saved, whoever put it there. */
    void clearStale() throws IOException {
        waitingFor.accept("what stood on " + name + " to be cleared away");
        for (MountEntry fileSystem : LayersAboveMount.over(file, status).fileSystems()) {
            unmount(fileSystem, true);
        }
        for (String device : system.devicesOver(file)) {
            system.detach(device, file);
        }
        unmount(entry, true);
    }

    private BusyMountCheck holders() throws IOException {
        return new BusyMountCheck(entry, status, LayersAboveMount.over(file, status));
    }

    /** One that we have just unmounted is writing, however slow the disk. Any other is kept by something. */
    private void awaitDriver(DaemonStatus before, boolean justUnmounted) throws IOException {
        String driver = before.driver()
                .filter(process -> !before.pid().equals(Optional.of(process)))
                .map(BusyMountCheck::describe)
                .orElse("the daemon");
        waitingFor.accept(driver + " to write the file system's data");
        while (!Polling.until(TIME_TO_END, this::hasDriverEnded)) {
            refuseIfCopied();
            if (!justUnmounted) {
                throw new BusyException(
                        driver + " still serves the files, which were unmounted while in use",
                        "close what is open there, and try again");
            }
        }
    }

    /** A daemon that no longer answers has ended with its files. */
    private boolean hasDriverEnded() {
        ExistingMount now = ExistingMount.of(entry);
        return now.daemon() != MountState.UNRESPONSIVE
                && now.status().filter(DaemonStatus::hasDriver).isEmpty();
    }

    private void detach(String device) throws IOException {
        waitingFor.accept(device + " to be detached");
        system.detach(device, file);
        if (!Polling.until(TIME_TO_END, () -> !system.devicesOver(file).contains(device))) {
            refuseIfCopied();
            throw new BusyException(device + " is still in use", "it goes once that lets go; then try again");
        }
    }

    private void refuseIfCopied() throws BusyException {
        Optional<String> copy = status.flatMap(status -> BusyMountCheck.ofCopy(status::hasMounted));
        if (copy.isPresent()) {
            throw new BusyException(
                    "the files are unmounted here, but " + copy.get() + ", so " + name + " stays open",
                    "end that container or sandbox, and then run: cryptview unmount " + PrintableText.word(name));
        }
    }

    private void unmount(MountEntry mount, boolean abandoned) throws IOException {
        try {
            system.unmount(mount, abandoned);
        } catch (IOException e) {
            if (Failure.reason(e).contains("busy")) {
                throw new BusyException((mount.equals(entry) ? name : mount.folder())
                        + " is in use, by a mount below it or by a process out of sight");
            }
            throw e;
        }
    }
}
