package org.cryptview.mount.daemon;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.cryptview.crypto.Secret;
import org.cryptview.error.DamagedException;
import org.cryptview.mount.driver.MountLayers;
import org.cryptview.mount.driver.RunningDriver;
import org.cryptview.mount.driver.ShownVolume;
import org.cryptview.mount.existing.DaemonStatus;
import org.cryptview.mount.existing.Eviction;
import org.cryptview.mount.existing.LayersAboveMount;
import org.cryptview.mount.existing.MountTable;
import org.cryptview.mount.existing.MountTeardown;
import org.cryptview.mount.existing.ReplacedContainer;
import org.cryptview.mount.existing.RuntimeFolder;
import org.cryptview.mount.existing.StorageFault;
import org.cryptview.mount.fuse.volume.VolumeMount;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.accelerator.GcryptAccelerator;
import org.cryptview.os.process.Programs;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Plaintext;
import org.cryptview.route.Route;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;
import org.jspecify.annotations.Nullable;

/** The daemon's work, in whichever process does it. */
public final class ServingDaemon implements DaemonControl {
    private static final Duration RETRY = Duration.ofMillis(500);

    private final Optional<PrintStream> foreground;
    private final Thread owner = Thread.currentThread();
    private final Resources resources = new Resources();

    private @Nullable Prepared prepared;
    private @Nullable Plaintext volume;
    private @Nullable MountEntry entry;

    private record Prepared(
            MountRequest request, ReplacedFileRescue container, VolumeMount fuse, MountLayers layers, DaemonLog log) {
        DaemonStatus status() {
            DaemonStatus status = layers.describe(DaemonStatus.ofThisProcess()).withFailedWrites(fuse.failedWrites());
            DaemonStatus named = container.lostName().map(status::withLostName).orElse(status);
            return container.fault().map(named::withStorageFault).orElse(named);
        }
    }

    /** A daemon in the foreground logs to the given stream. */
    public ServingDaemon(Optional<PrintStream> foreground) {
        this.foreground = foreground;
    }

    @Override
    public void prepare(MountRequest request) throws IOException {
        Platform.current().becomeIoFlusher();
        MountSettings settings = request.settings();

        Path usersFolder =
                settings.filesFolder().filter(files -> settings.endsWithFiles()).orElse(settings.folder());
        DaemonLog log = DaemonLog.open(settings.logFile(), foreground, usersFolder);
        prepared = new Prepared(
                request,
                resources.add(new ReplacedFileRescue(request, log)),
                new VolumeMount(settings.backend(), settings.sharing(), log),
                new MountLayers(settings.loop(), settings.filesFolder(), settings.fileSystem(), log),
                log);
    }

    /** A signal that comes meanwhile waits for this to finish. */
    @Override
    public synchronized Started start(Route route, Secret key) throws IOException {
        Prepared parts = requireNonNull(prepared);
        MountRequest request = parts.request();
        MountSettings settings = request.settings();
        Storage source = parts.container().storage();
        volume = route.open(source, key, request.access(), settings.discards(), GcryptAccelerator.whereFaster());
        replayJournal(volume);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> onSignal(parts)));
        FuseAccess access = parts.layers().plan(volume, settings.sharing());
        Supplier<String> status = () -> parts.status().text();
        // Only under 'open' is the file the driver's alone. Under 'mount', a write is in the container when it returns.
        if (settings.endsWithFiles() && volume.isWritable() && parts.layers().wantWriteCache()) {
            parts.fuse().letKernelCacheWrites();
        }
        if (volume.isWritable()
                && route.layout().scheme().spec().authentication().isPresent()) {
            parts.fuse().batchSmallWrites();
        }
        Runnable serve = parts.fuse().mount(volume, request.address(), settings.folder(), access, status);
        // Whoever waits for the file may move its folder next, so the mount is looked up before it answers.
        Optional<MountEntry> listed = MountTable.topEntry(settings.folder()).filter(MountEntry::isOurs);
        serve.run();
        entry = listed.isPresent()
                ? listed.get()
                : MountTable.awaitEntry(settings.folder(), MountEntry::isOurs, parts.fuse()::hasEnded)
                        .orElseThrow(() -> settings.backend().noMountAt(settings.folder()));
        Platform.current().mounting().widenReadahead(entry);
        List<String> warnings = new ArrayList<>(
                Platform.current().mounting().fuseWarning().stream().toList());
        buildLayers(parts, volume, entry, warnings);
        if (foreground.isEmpty()) {
            warnings.forEach(parts.log());
        }
        MountEntry mounted = entry;
        MountWatchdog watch = new MountWatchdog(parts.fuse(), parts.layers(), parts::status, parts.log());
        if (volume.isWritable()) {
            watch.repeat(ReplacedFileRescue.TIME_BETWEEN_CHECKS, parts.container()::rescueIfNeeded);
        }
        watch.start(
                settings, this::stop, () -> tryToStop(mounted, parts.status()).isEmpty());
        return new Started(parts.status().device(), warnings);
    }

    /** If that fails, the mount ends. */
    private void buildLayers(Prepared parts, Plaintext plaintext, MountEntry mounted, List<String> warnings)
            throws IOException {
        MountRequest request = parts.request();
        try {
            Path file = request.settings().folder().resolve(VolumeMount.FILE_NAME);
            parts.layers().build(new ShownVolume(file, plaintext, parts.fuse().usage()), warnings::add);
        } catch (IOException | RuntimeException e) {
            parts.log().accept(Failure.of(e).getMessage());
            // A driver or a check takes a failure of the disk for damage, and a repair would then destroy files.
            Optional<StorageFault> fault = parts.container()
                    .fault()
                    .or(() -> Optional.of(StorageFault.FULL)
                            .filter(full -> e instanceof DamagedException
                                    && parts.container().isDiskNearlyFull()));
            stopWhenPossible(parts, mounted);
            if (fault.isPresent()) {
                throw new Failure(Failure.of(e).getMessage(), fault.get().onceClosed(request.address()));
            }
            throw e;
        }
    }

    private static void replayJournal(Plaintext volume) throws IOException {
        try {
            volume.replayJournal();
        } catch (IOException e) {
            Failure cause = Failure.of(e);
            throw new Failure(
                    cause.code(),
                    "cannot replay the integrity journal: " + cause.getMessage(),
                    cause.hint().orElse("with --read-only it is read where it is"));
        }
    }

    /** Ends the mount, as soon as nothing uses it. */
    void stop() {
        stopWhenPossible(requireNonNull(prepared), requireNonNull(entry));
    }

    /** Ends a mount whose {@code run} has been killed. Its command goes first, since that would write plaintext to the disk in the folder's place. */
    void evictAndStop(Optional<ProcessHandle> command) {
        Prepared parts = requireNonNull(prepared);
        Path files = parts.request().settings().filesFolder().orElseThrow();
        try {
            Eviction.end(command.stream()
                    .flatMap(process -> Stream.concat(Stream.of(process), process.descendants()))
                    .toList());
            while (!parts.fuse().hasEnded()) {
                Eviction.clear(files, parts.log());
                if (!tryToStop(requireNonNull(entry), parts.status()).isEmpty()) {
                    syncAll(parts, requireNonNull(entry));
                }
                // Once they are unmounted here, removing their folder takes the copies in other namespaces away.
                RuntimeFolder.tidy(parts.request().settings().folder());
                parts.fuse().awaitEnd(RETRY);
            }
        } catch (IOException e) {
            parts.log().accept("cannot end what uses the files: " + Failure.reason(e));
            stop();
        }
    }

    @Override
    public void await() throws IOException {
        Prepared parts = requireNonNull(prepared);
        parts.fuse().awaitEnd();
        parts.layers().driver().ifPresent(RunningDriver::awaitEnd);
        RuntimeFolder.tidy(parts.request().settings().folder());
        try {
            syncAndClose(parts);
        } catch (IOException e) {
            throw lossOf(parts, "the last writes may not be on disk: " + Failure.reason(e));
        } finally {
            parts.container().rescueTheRest();
        }
        DaemonStatus last = parts.status();
        Optional<String> failures = last.unheardFailures()
                .or(() -> last.lostName()
                        .filter(lost -> lost.writtenTo().isPresent())
                        .map(ReplacedContainer::toString));
        if (failures.isPresent()) {
            throw lossOf(parts, failures.get());
        }
    }

    private static Failure lossOf(Prepared parts, String statement) {
        return new Failure(
                "unmounted, but " + statement,
                parts.container()
                        .fault()
                        .map(fault -> fault.onceClosed(parts.request().address()))
                        .orElse(null));
    }

    private void syncAndClose(Prepared parts) throws IOException {
        try {
            requireNonNull(volume).sync();
        } catch (IOException e) {
            parts.log().accept("unmounted, but the last sync failed: " + Failure.reason(e));
            throw e;
        }
        try {
            requireNonNull(volume).close();
            parts.log().accept("unmounted");
        } catch (UncheckedIOException e) {
            parts.log().accept("unmounted, but " + Failure.of(e).getMessage());
            throw e;
        }
    }

    @Override
    public void close() throws IOException {
        try (resources) {
            if (volume != null) {
                volume.close();
            }
        }
    }

    /** The JVM ends when this returns. So it goes on until the mount is gone, and leaves ending to the owner. */
    private void onSignal(Prepared parts) {
        MountEntry mounted;
        synchronized (this) {
            mounted = entry;
        }
        if (mounted != null) {
            stopWhenPossible(parts, mounted);
            while (owner.isAlive()) {
                LockSupport.parkNanos(RETRY.toNanos());
            }
        }
    }

    private void stopWhenPossible(Prepared parts, MountEntry mounted) {
        String lastObstacle = "";
        while (!parts.fuse().hasEnded()) {
            String obstacle = tryToStop(mounted, parts.status());
            if (!obstacle.isEmpty()) {
                syncAll(parts, mounted);
            }
            parts.fuse().awaitEnd(RETRY);
            if (!obstacle.isEmpty()
                    && !obstacle.equals(lastObstacle)
                    && !parts.fuse().hasEnded()) {
                parts.log().accept("told to stop, but still serving: " + obstacle);
            }
            lastObstacle = obstacle;
        }
    }

    /** Returns what is in the way, if anything. */
    private static String tryToStop(MountEntry mounted, DaemonStatus status) {
        try {
            // The mount may have moved, and whatever is at its old folder now be somebody else's.
            Optional<MountEntry> now = MountTable.reachable(mounted);
            if (now.isEmpty()) {
                return "the mount is detached or covered, and may still be in use";
            }
            MountTeardown teardown = new MountTeardown(now.get(), Optional.of(status), step -> {});
            teardown.checkUnused();
            teardown.removeLayers();
            teardown.unmount();
            return "";
        } catch (IOException e) {
            return Failure.reason(e);
        }
    }

    /** Whoever sent the signal may follow it with SIGKILL, as 'docker stop' does. */
    private void syncAll(Prepared parts, MountEntry mounted) {
        try {
            Path file = MountTable.reachable(mounted).orElse(mounted).folder().resolve(VolumeMount.FILE_NAME);
            for (MountEntry fileSystem :
                    LayersAboveMount.over(file, Optional.empty()).fileSystems()) {
                Programs.run(List.of("sync", "-f", fileSystem.folder().toString()));
            }
            if (parts.fuse().kernelCachesWrites()) {
                Programs.run(List.of("sync", file.toString()));
            }
            Optional<RunningDriver> driver = parts.layers().driver();
            if (driver.isPresent()) {
                driver.get().sync();
            }
            requireNonNull(volume).sync();
        } catch (IOException e) {
            parts.log().accept("sync failed: " + Failure.reason(e));
        }
    }
}
