package org.cryptview.mount.existing;

import static java.nio.file.StandardOpenOption.READ;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.waiting.Polling;

/** What mount(8) and systemd ask of a line of fstab, besides opening it. */
public final class FstabMounts {
    private static final Duration TIME_TO_END = Duration.ofSeconds(10);

    private FstabMounts() {}

    /**
     * Whether the container's files are at the folder already. If not, this waits for an earlier mount of it that is
     * ending: umount returns a moment before the daemon lets go, and an automount may come again at once.
     */
    public static boolean isOpen(String container, Path folder) throws IOException {
        String source = Files.exists(Path.of(container))
                ? Path.of(container).toRealPath().toString()
                : container;
        Optional<ExistingMount> present = MountTable.showing(folder);
        if (present.isPresent()) {
            return present.get().entry().source().equals(source)
                    && present.get().state() == MountState.ACTIVE;
        }
        Platform.Mounting system = Platform.current().mounting();
        for (MountEntry entry : system.mounts()) {
            if (entry.isOurs() && entry.source().equals(source) && RuntimeFolder.holds(entry.folder())) {
                ExistingMount earlier = ExistingMount.of(entry);
                Optional<Long> daemon = earlier.status().flatMap(DaemonStatus::pid);
                if (daemon.isPresent() && earlier.chain().fileSystems().isEmpty()) {
                    Polling.until(TIME_TO_END, () -> !system.isRunning(daemon.get()));
                }
            }
        }
        return false;
    }

    /** Gives the files at a folder other flags of mount(8), among them ro or rw. The container stays open as it is. */
    public static void remount(Path folder, List<String> flags) throws IOException {
        ExistingMount mount = MountTable.named(folder);
        if (flags.contains("rw")
                && (mount.entry().readOnly()
                        || mount.status().filter(DaemonStatus::isNeverWritable).isPresent())) {
            throw new UnsupportedException(
                    folder + " was opened read-only, and a remount cannot make it writable",
                    "unmount it, and mount it again with the option rw");
        }
        Platform.current()
                .mounting()
                .remount(MountTable.topEntry(MountTable.resolve(folder)).orElseThrow(), flags);
        // Linux tells FUSE nothing of a remount, and at shutdown the power may go next.
        if (mount.status().filter(DaemonStatus::hasDriver).isPresent()) {
            try (FileChannel top = FileChannel.open(folder, READ)) {
                top.force(true);
            }
        }
    }
}
