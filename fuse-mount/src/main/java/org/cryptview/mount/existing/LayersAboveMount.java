package org.cryptview.mount.existing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.user.Failure;

/** What stands on a mount's file, whoever put it there: block devices, and file systems on those or on the file. */
public record LayersAboveMount(List<String> devices, List<MountEntry> fileSystems) {
    public static LayersAboveMount over(Path file, Optional<DaemonStatus> status) throws IOException {
        Platform.Mounting system = Platform.current().mounting();
        List<String> devices = system.devicesOver(file);
        List<MountEntry> fileSystems = system.mounts().stream()
                .filter(mount -> !mount.isOurs())
                .filter(mount -> mount.source().equals(file.toString())
                        || devices.stream().anyMatch(device -> isOn(mount, device))
                        // Drivers change or drop a name that has a comma in it.
                        || status.filter(present -> present.hasMounted(mount)).isPresent())
                .toList();
        return new LayersAboveMount(devices, fileSystems);
    }

    /**
     * The folder by which the user knows the mount beneath these layers. If its own is a private one, that is the folder of
     * the files, for as long as they are mounted.
     */
    public Optional<Path> usersFolder(MountEntry beneath) {
        return RuntimeFolder.holds(beneath.folder())
                ? fileSystems.stream().map(MountEntry::folder).findFirst()
                : Optional.of(beneath.folder());
    }

    /** What messages call that mount, and commands take for it: the user's folder, or else the container. */
    String nameOf(MountEntry beneath) {
        return usersFolder(beneath).map(Path::toString).orElse(beneath.source());
    }

    /** A driver that reports a failed disk or damage is alive, and files may be open under it. */
    static MountState stateOf(MountEntry fileSystem) {
        return MountState.of(() -> {
            try {
                MountState.list(fileSystem.folder());
            } catch (IOException e) {
                if (!Failure.reason(e).matches("(?s).*(Input/output error|Structure needs cleaning).*")) {
                    throw e;
                }
            }
        });
    }

    /** On the device itself, or on one of its partitions. */
    static boolean isOn(MountEntry mount, String device) {
        return mount.source().matches(Pattern.quote(device) + "([ps][0-9]+)?");
    }
}
