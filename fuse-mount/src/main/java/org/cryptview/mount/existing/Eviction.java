package org.cryptview.mount.existing;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.os.Platform;
import org.cryptview.os.waiting.Polling;

/** Ends the processes that would keep the private mount of {@code run} open after its command. */
public final class Eviction {
    /** From SIGTERM to SIGKILL. */
    private static final Duration GRACE = Duration.ofSeconds(2);

    private Eviction() {}

    /** Those that have something open in the folder, or are in it. Each is named to {@code told}. */
    public static void clear(Path folder, Consumer<String> told) throws IOException {
        Platform.Mounting system = Platform.current().mounting();
        // One may start another as it ends.
        for (int round = 0; round < 3; round++) {
            List<ProcessHandle> holders = system.processesUsing(folder).stream()
                    .filter(pid -> pid != ProcessHandle.current().pid())
                    .flatMap(pid -> ProcessHandle.of(pid).stream())
                    .toList();
            if (holders.isEmpty()) {
                return;
            }
            holders.forEach(holder ->
                    told.accept("ending " + BusyMountCheck.describe(holder.pid()) + ", which still uses the files"));
            end(holders);
        }
    }

    /** Asks them to, and kills those that do not. */
    public static void end(List<ProcessHandle> processes) throws IOException {
        Platform.Mounting system = Platform.current().mounting();
        IOSupplier<Boolean> haveEnded =
                () -> processes.stream().noneMatch(process -> process.isAlive() && system.isRunning(process.pid()));
        processes.forEach(ProcessHandle::destroy);
        if (!Polling.until(GRACE, haveEnded)) {
            processes.forEach(ProcessHandle::destroyForcibly);
            Polling.until(GRACE, haveEnded);
        }
    }
}
