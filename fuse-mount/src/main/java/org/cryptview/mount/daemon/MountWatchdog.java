package org.cryptview.mount.daemon;

import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.mount.driver.MountLayers;
import org.cryptview.mount.driver.RunningDriver;
import org.cryptview.mount.existing.DaemonStatus;
import org.cryptview.mount.fuse.volume.VolumeMount;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.user.Failure;

/** Ends a mount when its files are unmounted, or when it is idle. */
final class MountWatchdog {
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(30);
    private static final Duration DEAD_DRIVER_PAUSE = Duration.ofSeconds(1);

    private final Platform.Mounting system = Platform.current().mounting();
    private final VolumeMount fuse;
    private final Supplier<DaemonStatus> status;
    private final MountLayers layers;
    private final Consumer<String> log;

    MountWatchdog(VolumeMount fuse, MountLayers layers, Supplier<DaemonStatus> status, Consumer<String> log) {
        this.layers = layers;
        this.fuse = fuse;
        this.status = status;
        this.log = log;
    }

    /**
     * Starts the threads that it takes.
     *
     * @param stop waits until the mount can end
     * @param tryToStop returns whether it could
     */
    void start(MountSettings settings, Runnable stop, BooleanSupplier tryToStop) {
        if (settings.endsWithFiles()) {
            inBackground(() -> {
                awaitUnmountOfFiles();
                stop.run();
            });
        }
        settings.idle().ifPresent(limit -> inBackground(() -> endWhenIdle(limit, tryToStop)));
    }

    /** Runs a check again and again, for as long as the mount is there. */
    void repeat(Duration pause, Runnable check) {
        inBackground(() -> {
            for (fuse.awaitEnd(pause); !fuse.hasEnded(); fuse.awaitEnd(pause)) {
                check.run();
            }
        });
    }

    /** The driver or the device then closes the file. So does a driver that dies, which the user must get to hear of. */
    private void awaitUnmountOfFiles() throws IOException {
        fuse.usage().awaitAllClosed();
        while (files().isPresent() && !fuse.hasEnded()) {
            fuse.awaitEnd(DEAD_DRIVER_PAUSE);
        }
    }

    private void endWhenIdle(Duration limit, BooleanSupplier tryToStop) throws IOException {
        Duration pause = Collections.min(List.of(limit.dividedBy(4), LONGEST_PAUSE));
        while (!fuse.hasEnded()) {
            List<Long> before = activity();
            long start = System.nanoTime();
            while (System.nanoTime() - start < limit.toNanos() && activity().equals(before) && !fuse.hasEnded()) {
                fuse.awaitEnd(pause);
            }
            if (!fuse.hasEnded() && activity().equals(before) && areFilesUntouched() && tryToStop.getAsBoolean()) {
                log.accept("nothing has used it for " + limit.toSeconds() + " s");
                fuse.awaitEnd();
            }
        }
    }

    /** Numbers that change with every use, but for that of a file system which the kernel serves. */
    private List<Long> activity() {
        return List.of(
                fuse.usage().changes(),
                layers.driver().map(RunningDriver::activity).orElse(0L));
    }

    private boolean areFilesUntouched() throws IOException {
        Optional<MountEntry> files = files();
        boolean heldBeside = fuse.usage().openFiles()
                > (files.isPresent() || status.get().device().isPresent() ? 1 : 0);

        return !heldBeside && (files.isEmpty() || layers.driver().orElseThrow().confirmIdle(files.get()));
    }

    private Optional<MountEntry> files() throws IOException {
        return system.mounts().stream().filter(status.get()::hasMounted).findFirst();
    }

    private void inBackground(IORunnable task) {
        new Thread(
                        () -> {
                            try {
                                task.run();
                            } catch (IOException e) {
                                log.accept("the mount will not end by itself: " + Failure.reason(e));
                            }
                        },
                        "watch")
                .start();
    }
}
