package org.cryptview.mount.daemon;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.mount.existing.ReplacedContainer;
import org.cryptview.mount.existing.StorageFault;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.DiskSpace;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.os.process.Resources;
import org.cryptview.source.Source;
import org.cryptview.source.SourcePart;
import org.cryptview.source.Sources;
import org.cryptview.storage.Part;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;
import org.cryptview.volume.Access;
import org.jspecify.annotations.Nullable;

/**
 * Claims the source of a mount, and keeps its writes from vanishing. When its file is deleted or replaced, they go to a
 * file that has no name, and would be lost with the last descriptor. So that file is copied to a new name beside its old
 * one, and the mount goes on in the copy. From then on, not even a kill loses what was synced.
 */
final class ReplacedFileRescue implements Closeable {
    /** A sync looks at once. This is for a container that was synced before it lost its name. */
    static final Duration TIME_BETWEEN_CHECKS = Duration.ofSeconds(2);

    private static final long ROOM_FOR_A_REPAIR = 16 << 20;

    private final MountRequest request;
    private final Consumer<String> log;
    private final SwitchableStorage storage;
    private final Map<ContainerFile, Path> copyNames = new ConcurrentHashMap<>();
    private volatile Claim claim;

    /** How the latest rescue went. */
    private volatile @Nullable ReplacedContainer outcome;

    /** An open source. Its own file comes first, and then those that it leads to. */
    private record Claim(Storage storage, List<ContainerFile> files, Resources resources) {
        List<ContainerFile> nameless() {
            return files.stream().filter(ContainerFile::isNameless).toList();
        }
    }

    ReplacedFileRescue(MountRequest request, Consumer<String> log) throws IOException {
        this.request = request;
        this.log = log;
        this.claim = claim(request, request.address());
        this.storage = new SwitchableStorage(claim.storage(), this::rescueIfNeeded);
    }

    private static Claim claim(MountRequest request, String address) throws IOException {
        Source source =
                request.raw() ? Sources.raw(Path.of(address)) : Sources.named(address, request.followBackingFiles());
        boolean writing = request.access() == Access.READ_WRITE;
        Resources resources = new Resources();
        try {
            Storage whole = new SourcePart(source, Part.of("", request.container())).claim(writing, resources);
            List<ContainerFile> files = new ArrayList<>();
            List<MountEntry> mounts = Platform.current().mounting().mounts();
            // A reader loses nothing, and its source may have thousands of segments.
            for (Path file : writing ? source.files() : source.file().stream().toList()) {
                if (Files.isRegularFile(file)) {
                    files.add(new ContainerFile(file, mounts, resources));
                }
            }
            return new Claim(whole, files, resources);
        } catch (IOException e) {
            try (resources) {
                throw e;
            }
        }
    }

    Storage storage() {
        return storage;
    }

    /** What has last gone wrong beneath the container, if anything has. */
    Optional<StorageFault> fault() {
        return claim.files().stream().anyMatch(ContainerFile::isDetached)
                ? Optional.of(StorageFault.DETACHED)
                : storage.lastFailure().map(error -> StorageFault.of(error, request.address()));
    }

    /** Whether a repair might find no room for its writes. Some FUSE file systems have no figures to give. */
    boolean isDiskNearlyFull() {
        return claim.files().stream()
                .map(file -> file.name())
                .anyMatch(file -> DiskSpace.hasLessThan(file, ROOM_FOR_A_REPAIR));
    }

    /**
     * Empty while every name leads where it did, and for a file that has only been moved, or whose disk has gone. This never
     * waits for a copy.
     */
    Optional<ReplacedContainer> lostName() {
        // In this order, since a rescue sets them in the other.
        Claim present = claim;
        return Optional.ofNullable(outcome)
                .or(() -> present.files().stream()
                        .flatMap(file -> lostName(file).stream())
                        .findFirst());
    }

    private Optional<ReplacedContainer> lostName(ContainerFile file) {
        Optional<Path> now = file.presentName();
        if (now.isPresent() ? now.get().equals(file.name()) || !Files.exists(file.name()) : !file.isNameless()) {
            return Optional.empty();
        }
        return Optional.of(describe(file, now.orElseGet(() -> copyName(file)), Optional.empty()));
    }

    /** An image names its other files, so the mount can go on in a copy only if all of those still have their names. */
    synchronized void rescueIfNeeded() {
        Claim old = claim;
        List<ContainerFile> nameless = storage.wasWritten() ? old.nameless() : List.of();
        if (nameless.size() != 1 || !nameless.get(0).equals(old.files().get(0))) {
            return;
        }
        ContainerFile file = nameless.get(0);
        boolean switched = attempt(
                        file,
                        copy -> storage.switchToCopy(() -> {
                            file.copyTo(copy);
                            try {
                                Claim next = claim(request, copy.toString());
                                // The copy has its name, so from the switch on only the outcome tells what has
                                // happened.
                                outcome = describe(file, copy, Optional.empty());
                                claim = next;
                            } catch (IOException e) {
                                // The mount cannot go on in this copy, so the copy would lack its later writes.
                                Files.delete(copy);
                                throw e;
                            }
                            return claim.storage();
                        }))
                .isEmpty();
        try {
            if (switched) {
                old.resources().close();
            }
        } catch (IOException e) {
            log.accept("cannot let go of the file that was rescued: " + Failure.reason(e));
        }
    }

    /**
     * For after the last write. Ending would lose the data, so this goes on trying for as long as the disk is full. One that
     * has failed will not give the data back.
     */
    synchronized void rescueTheRest() {
        for (ContainerFile file : storage.wasWritten() ? claim.nameless() : List.<ContainerFile>of()) {
            while (attempt(file, file::copyTo).filter(this::mayPass).isPresent()) {
                LockSupport.parkNanos(TIME_BETWEEN_CHECKS.toNanos());
            }
        }
    }

    /** On a network's file system, a full disk fails a sync too. */
    private boolean mayPass(IOException failure) {
        return StorageFault.of(failure, request.address()) == StorageFault.FULL || !storage.hasLastSyncFailed();
    }

    /** Returns why it has failed, if it has. */
    private Optional<IOException> attempt(ContainerFile file, IOConsumer<Path> rescue) {
        Path copy = copyName(file);
        Optional<IOException> failure = Optional.empty();
        try {
            rescue.accept(copy);
        } catch (IOException e) {
            failure = Optional.of(e);
            copyNames.remove(file);
        }
        ReplacedContainer before = outcome;
        ReplacedContainer now =
                describe(file, copy, failure.map(e -> Failure.of(e).getMessage()));
        outcome = now;
        if (failure.isEmpty() || before == null || before.rescueFailure().isEmpty()) {
            log.accept(now.toString());
        }
        return failure;
    }

    private ReplacedContainer describe(ContainerFile file, Path presentFile, Optional<String> failure) {
        return new ReplacedContainer(
                file.name(),
                Files.exists(file.name()),
                Optional.of(presentFile).filter(any -> storage.wasWritten()),
                failure);
    }

    /** NAME.rescued-TIME, in the nearest folder that is still there and can be written, or else in the home folder. */
    private Path copyName(ContainerFile file) {
        return copyNames.computeIfAbsent(file, same -> {
            String time = Instant.ofEpochSecond(Instant.now().getEpochSecond())
                    .toString()
                    .replaceAll("[-:]", "");
            return Stream.iterate(file.name().getParent(), Objects::nonNull, Path::getParent)
                    .filter(Files::isDirectory)
                    .findFirst()
                    .filter(Files::isWritable)
                    .orElse(Path.of(System.getProperty("user.home")))
                    .resolve(PrivateFiles.stemOf(file.name()) + ".rescued-" + time);
        });
    }

    @Override
    public synchronized void close() throws IOException {
        claim.resources().close();
    }
}
