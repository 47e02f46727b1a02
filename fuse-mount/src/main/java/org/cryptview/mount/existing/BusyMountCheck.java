package org.cryptview.mount.existing;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.cryptview.error.BusyException;
import org.cryptview.mount.fuse.volume.VolumeMount;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.user.PrintableText;

/** Finds and names what keeps a mount from ending. */
final class BusyMountCheck {
    private final Platform.Mounting system = Platform.current().mounting();
    private final MountEntry entry;
    private final String name;
    private final Optional<DaemonStatus> status;
    private final List<Holder> found = new ArrayList<>();

    private record Holder(String name, String remedy) {}

    /** Looks for all that uses the mount or its layers, and is not one of them. */
    BusyMountCheck(MountEntry entry, Optional<DaemonStatus> status, LayersAboveMount chain) throws IOException {
        this.entry = entry;
        this.name = chain.nameOf(entry);
        this.status = status;
        for (MountEntry mount : system.mounts()) {
            if (mount.id().equals(entry.id()) && !mount.folder().equals(entry.folder()) && mount.isOurs()) {
                addMount("a bind mount at " + mount.folder(), mount);
            }
        }
        addFileSystems(chain);
        addDevices(chain);
        addProcesses(entry.folder());
    }

    boolean areNone() {
        return found.isEmpty();
    }

    void refuse() throws BusyException {
        if (!found.isEmpty()) {
            throw new BusyException(
                    name + " is in use by "
                            + found.stream().map(Holder::name).distinct().collect(joining(" and ")),
                    found.get(0).remedy());
        }
    }

    /** Who has a copy of a mount in another namespace. That shows only once the mount is gone from ours. */
    static Optional<String> ofCopy(Predicate<MountEntry> isCopy) {
        return Platform.current().mounting().processesWithCopyOf(isCopy).stream()
                .map(BusyMountCheck::describe)
                .reduce((one, other) -> one + " and " + other)
                .map(names -> "the mount namespace of " + names + " still has a copy");
    }

    static String describe(long pid) {
        if (pid == ProcessHandle.current().pid()) {
            return "this very command, which was started inside it";
        }
        return "process " + pid
                + Platform.current()
                        .mounting()
                        .programOf(pid)
                        .map(name -> " (" + name + ")")
                        .orElse("");
    }

    private void addFileSystems(LayersAboveMount chain) throws IOException {
        boolean foundOurs = false;
        for (MountEntry mount : chain.fileSystems()) {
            // A bind mount has the same ID, and comes later.
            if (foundOurs || !status.flatMap(DaemonStatus::fileSystem).equals(Optional.of(mount.id()))) {
                boolean isOnPrivateFile =
                        RuntimeFolder.holds(entry.folder()) && mount.source().startsWith(entry.folder() + "/");
                addMount(
                        isOnPrivateFile
                                ? "a mount at " + mount.folder()
                                : mount.source() + " (mounted at " + mount.folder() + ")",
                        mount);
            } else {
                foundOurs = true;
                // Files that are open under a dead driver have nothing left to save.
                if (LayersAboveMount.stateOf(mount) != MountState.STALE) {
                    addProcesses(mount.folder());
                }
            }
        }
    }

    private void addDevices(LayersAboveMount chain) throws IOException {
        for (String device : chain.devices()) {
            if (status.flatMap(DaemonStatus::device).equals(Optional.of(device))) {
                for (String stacked : system.devicesOver(Path.of(device))) {
                    found.add(new Holder(
                            stacked + " (on " + device + ")",
                            "first take that away; for LVM, with 'vgchange -an GROUP'"));
                }
                // Whatever serves a file system on our device has that open.
                if (status.flatMap(DaemonStatus::fileSystem).isEmpty()) {
                    addProcesses(Path.of(device));
                }
            } else if (chain.fileSystems().stream().noneMatch(mount -> LayersAboveMount.isOn(mount, device))) {
                found.add(new Holder(device, "first run: sudo " + String.join(" ", system.detachCommand(device))));
            }
        }
    }

    private void addMount(String holder, MountEntry mount) {
        found.add(new Holder(holder, "first run: sudo umount " + PrintableText.word(mount.folder())));
    }

    private void addProcesses(Path path) throws IOException {
        String remedy = RuntimeFolder.holds(path)
                ? "let it close the container's " + VolumeMount.FILE_NAME
                : "let it close its files in " + path + ", or leave that folder";
        for (long pid : system.processesUsing(path)) {
            if (!status.flatMap(DaemonStatus::driver).equals(Optional.of(pid))) {
                found.add(new Holder(describe(pid), remedy));
            }
        }
    }
}
