package org.cryptview.mounts;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.cryptview.platform.MountEntry;
import org.cryptview.platform.Platform;

/** What stands on a mount's file, whoever put it there: block devices, and file systems on those or on the file. */
public record Chain(List<String> devices, List<MountEntry> fileSystems) {
    public static Chain over(Path file, Optional<DaemonNote> note) throws IOException {
        Platform.Mounting system = Platform.current().mounting();
        List<String> devices = system.devicesOver(file);
        Optional<DaemonNote> driven = note.filter(
                present -> present.driver().filter(system::isRunning).isPresent());
        List<MountEntry> fileSystems = system.mounts().stream()
                .filter(mount -> !mount.isOurs())
                .filter(mount -> mount.source().equals(file.toString())
                        || devices.stream().anyMatch(device -> isOn(mount, device))
                        || driven.flatMap(DaemonNote::fileSystem).equals(Optional.of(mount.id())))
                .toList();
        return new Chain(devices, fileSystems);
    }

    /** On the device itself, or on one of its partitions. */
    static boolean isOn(MountEntry mount, String device) {
        return mount.source().matches(Pattern.quote(device) + "([ps][0-9]+)?");
    }
}
