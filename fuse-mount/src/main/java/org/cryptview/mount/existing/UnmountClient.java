package org.cryptview.mount.existing;

import static java.nio.file.StandardOpenOption.READ;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.error.BusyException;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.DiskSpace;
import org.cryptview.os.process.Resources;
import org.cryptview.os.waiting.Polling;
import org.cryptview.user.Failure;

/** Ends a mount from outside its daemon. */
public final class UnmountClient {
    /** By then all is on disk, and at most an integrity journal is left to empty. */
    private static final Duration TIME_TO_END = Duration.ofSeconds(30);

    private final Platform.Mounting system = Platform.current().mounting();
    private final Consumer<String> waitingFor;
    private final Consumer<String> warnings;

    /** What the daemon last said of its container's name. */
    private Optional<ReplacedContainer> lostName = Optional.empty();

    /** What may have been lost, and how to go on. */
    private record Loss(String statement, String hint) {}

    /** For one mount. Each step that may take long is first named to {@code waitingFor}. */
    public UnmountClient(Consumer<String> waitingFor, Consumer<String> warnings) {
        this.waitingFor = waitingFor;
        this.warnings = warnings;
    }

    /**
     * Returns once the data is on disk and the daemon is gone. A mount that is in use stays as it is.
     *
     * @return what may have been lost, although the mount is gone
     */
    public Optional<Failure> unmount(ExistingMount found) throws IOException {
        ExistingMount mount = found;
        while (mount.daemon() == MountState.UNRESPONSIVE) {
            waitingFor.accept("the daemon of " + mount.name() + " to answer");
            mount = ExistingMount.of(mount.entry());
        }
        Optional<Loss> loss = mount.daemon() == MountState.STALE ? clear(mount) : end(mount);
        RuntimeFolder.tidy(mount.entry().folder());
        if (loss.isEmpty() && lostName.flatMap(ReplacedContainer::writtenTo).isPresent()) {
            return Optional.of(new Failure(
                    "unmounted, but " + lostName.get(),
                    "that file opens with the same secret; keep it until you have the files that you need from it"));
        }
        lostName.map(ReplacedContainer::toString).ifPresent(warnings);
        return loss.map(lost -> new Failure("unmounted, but " + lost.statement(), lost.hint()));
    }

    /** While the writes have no file to go to, the mount is the user's only way to them, unless its disk has failed. */
    private void refuseIfUnsaved(ExistingMount mount) throws IOException {
        // An fsync makes the daemon try the rescue again at once.
        if (mount.status().flatMap(DaemonStatus::lostName).isPresent()) {
            boolean syncFailed = sync(mount, mount.file()).isPresent();
            DaemonStatus status = DaemonStatus.readFrom(mount.entry().folder());
            Optional<ReplacedContainer> unsaved =
                    status.lostName().filter(lost -> lost.rescueFailure().isPresent());
            boolean diskFailed = syncFailed
                    && status.storageFault()
                            .filter(fault -> fault != StorageFault.FULL)
                            .isPresent();
            if (unsaved.isPresent() && !diskFailed) {
                throw new Failure(
                        unsaved.get().toString(),
                        "it stays open: copy your files to another disk, or remove the cause and close it again");
            }
        }
    }

    private Optional<Loss> clear(ExistingMount mount) throws IOException {
        RecoveryHint hint = mount.recoveryHint();
        LayersAboveMount chain = mount.chain();
        boolean cached = chain.fileSystems().isEmpty()
                ? !chain.devices().isEmpty()
                : !chain.fileSystems().stream().allMatch(MountEntry::readOnly);
        new MountTeardown(mount.entry(), mount.status(), waitingFor).clearStale();
        // What the daemon had acknowledged is in the container's cache, and nobody has synced it.
        Path container = Path.of(mount.entry().source());
        Optional<IOException> failedSync = sync(mount, container);
        Optional<String> statement = cached && !mount.entry().readOnly()
                ? Optional.of("the daemon had died while the volume was in use, so the latest writes may be lost")
                : failedSync.map(error -> unsynced(mount, error));
        Optional<StorageFault> fault = failedSync
                .map(error -> StorageFault.of(error, container.toString()))
                .or(() -> Optional.of(StorageFault.FULL).filter(full -> isDiskFull(container)));
        return statement.map(text -> new Loss(text, fault.map(hint::after).orElseGet(hint::afterCrash)));
    }

    private Optional<Loss> end(ExistingMount mount) throws IOException {
        MountTeardown teardown = new MountTeardown(mount.entry(), mount.status(), waitingFor);
        teardown.checkUnused();
        refuseIfUnsaved(mount);
        RecoveryHint hint = mount.recoveryHint();
        Path container = Path.of(mount.entry().source());
        Optional<Long> pid = mount.status().flatMap(DaemonStatus::pid);
        Optional<Loss> loss;
        List<Long> candidates;
        boolean reachable = mount.status().isPresent() && Files.isReadable(mount.file());
        try (Resources held = new Resources()) {
            if (reachable) {
                // While its file is open, the daemon does not end with its file system, and can still be asked.
                held.add(FileChannel.open(mount.file(), READ));
            }
            boolean driverDied = teardown.removeLayers();

            // Without its number, which of a container's users is the daemon shows only when that one ends.
            candidates = pid.isPresent() ? List.of(pid.get()) : system.processesUsing(container);
            // The daemon syncs as it ends, but only a sync from here can tell the user how that went.
            Optional<IOException> failedSync = sync(mount, reachable ? mount.file() : container);
            Optional<DaemonStatus> status =
                    reachable ? Optional.of(DaemonStatus.readFrom(mount.entry().folder())) : mount.status();
            lostName = status.flatMap(DaemonStatus::lostName);
            loss = failedSync
                    .map(error -> unsynced(mount, error))
                    .or(() -> status.flatMap(DaemonStatus::unheardFailures))
                    .or(() -> driverDied ? Optional.of(DaemonStatus.DRIVER_DIED) : Optional.empty())
                    .map(text -> new Loss(text, hintFor(hint, status, driverDied)));
        }
        teardown.unmount();
        Optional<BusyException> obstacle = awaitEnd(mount, candidates, pid.isPresent());
        if (loss.isEmpty() && lostName.isEmpty() && obstacle.isPresent()) {
            throw obstacle.get();
        }
        return loss;
    }

    /** The daemon's mount gives one errno for many causes, so those are taken from its status. */
    private static String hintFor(RecoveryHint hint, Optional<DaemonStatus> status, boolean driverDied) {
        Optional<StorageFault> fault = status.flatMap(DaemonStatus::storageFault);
        if (fault.isPresent()) {
            return hint.after(fault.get());
        }
        if (status.filter(DaemonStatus::hasMetDamage).isPresent()) {
            return hint.afterDamage();
        }
        return driverDied || status.filter(DaemonStatus::hasKilledDriver).isPresent()
                ? hint.afterCrash()
                : hint.afterFailedWrites();
    }

    private static String unsynced(ExistingMount mount, IOException error) {
        return "the last writes may not be on disk: " + mount.entry().source() + ": " + Failure.reason(error);
    }

    private static boolean isDiskFull(Path container) {
        return Files.isRegularFile(container) && DiskSpace.hasLessThan(container, 1);
    }

    /** Returns what keeps the daemon alive, if anything does. */
    private Optional<BusyException> awaitEnd(ExistingMount mount, List<Long> candidates, boolean isCertain)
            throws IOException {
        waitingFor.accept("the daemon to end");
        IOSupplier<Boolean> ended =
                () -> candidates.isEmpty() || !candidates.stream().allMatch(system::isRunning);
        if (Polling.until(MountTeardown.TIME_TO_END, ended)) {
            return Optional.empty();
        }
        MountEntry gone = mount.entry();
        Optional<String> copy = BusyMountCheck.ofCopy(other -> other.shows(gone.id(), gone.source()));
        if (copy.isPresent()) {
            return Optional.of(new BusyException(
                    "unmounted here, but " + copy.get(), "the daemon serves that container or sandbox until it ends"));
        }
        if (Polling.until(TIME_TO_END, ended) || !isCertain) {
            return Optional.empty();
        }
        return Optional.of(new BusyException(
                "unmounted here, but the daemon (process " + candidates.get(0)
                        + ") has not ended: it is still emptying a journal, or something out of sight has a copy",
                "let it end by itself, and keep the container's disk plugged in until then"));
    }

    private Optional<IOException> sync(ExistingMount mount, Path file) {
        // A server has no name that could be opened here. Only its daemon can have it sync.
        if (mount.entry().readOnly() || !file.isAbsolute()) {
            return Optional.empty();
        }
        waitingFor.accept("the data to reach the disk");
        try (FileChannel channel = FileChannel.open(file, READ)) {
            channel.force(false);
            return Optional.empty();
        } catch (IOException e) {
            return Optional.of(e);
        }
    }
}
