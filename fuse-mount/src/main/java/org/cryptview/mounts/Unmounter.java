package org.cryptview.mounts;

import static java.nio.file.StandardOpenOption.READ;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.cryptview.error.BusyException;
import org.cryptview.platform.Platform;
import org.cryptview.report.Failure;
import org.cryptview.system.Waiting;
import org.cryptview.terminal.Streams;

/** Ends a mount from outside its daemon. */
public final class Unmounter {
    /** By then the daemon has nothing left to write. */
    private static final Duration TIME_TO_END = Duration.ofSeconds(30);

    private Unmounter() {}

    /** Returns once the data is on disk and the daemon is gone. A mount that is in use stays as it is. */
    public static void unmount(Mount mount) throws IOException {
        Platform.Mounting system = Platform.current().mounting();
        Teardown teardown = new Teardown(mount.entry(), mount.note());
        Path container = Path.of(mount.entry().source());
        if (mount.state() == Mount.State.STALE) {
            teardown.clearStale();
            // What the daemon had acknowledged is in the container's cache, and nobody has synced it.
            sync(mount, container).ifPresent(Streams::warn);
            return;
        }
        teardown.removeLayers();
        Optional<DaemonNote> note = Mount.of(mount.entry()).note();
        Optional<Long> pid = note.flatMap(DaemonNote::pid);
        // Without its number, which of a container's users is the daemon shows only when that one ends.
        List<Long> candidates = pid.isPresent() ? List.of(pid.get()) : system.processesUsing(container);
        // The daemon syncs as it ends, but only a sync from here can tell the user how that went.
        Optional<String> fault = sync(
                        mount, note.isPresent() && Files.isReadable(mount.file()) ? mount.file() : container)
                .or(() -> note.flatMap(DaemonNote::unheardFailures));
        teardown.unmount();
        boolean ended = Waiting.until(
                TIME_TO_END, () -> candidates.isEmpty() || !candidates.stream().allMatch(system::isRunning));
        if (fault.isPresent()) {
            throw new IOException("unmounted, but " + fault.get());
        }
        if (!ended && pid.isPresent()) {
            throw new BusyException(
                    "unmounted here, but the daemon (process " + pid.get() + ") still serves a copy of the mount",
                    "a container or sandbox may have one; the daemon ends when that does");
        }
    }

    private static Optional<String> sync(Mount mount, Path file) {
        if (mount.entry().readOnly()) {
            return Optional.empty();
        }
        try (FileChannel channel = FileChannel.open(file, READ)) {
            channel.force(false);
            return Optional.empty();
        } catch (IOException e) {
            return Optional.of("the last writes may not be on disk: " + file + ": " + Failure.reason(e));
        }
    }
}
