package org.cryptview.mount.driver;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fstools.FileSystemChoices;
import org.cryptview.fstools.FileSystemDetection;
import org.cryptview.fstools.FileSystemDriver;
import org.cryptview.fstools.FoundFileSystem;
import org.cryptview.mount.existing.DaemonStatus;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.Posix;
import org.cryptview.route.Plaintext;
import org.jspecify.annotations.Nullable;

/** Puts what was asked for on top of a mount: a block device, and the file system inside. */
public final class MountLayers {
    private final Platform.Mounting system = Platform.current().mounting();
    private final boolean loop;
    private final Optional<Path> filesFolder;
    private final FileSystemChoices choices;
    private final Consumer<String> log;
    private final boolean devicesWork;
    private Optional<FoundFileSystem> known = Optional.empty();
    private boolean readOnly;

    /** Why a driver cannot be used though it is there, by its choice. */
    private final Map<String, String> ruledOut = new HashMap<>();

    private volatile @Nullable String device;
    private volatile @Nullable FileSystemMount fileSystem;

    /** Refuses at once what cannot work. With {@code loop}, a block device is wanted for its own sake. */
    public MountLayers(boolean loop, Optional<Path> filesFolder, FileSystemChoices choices, Consumer<String> log)
            throws IOException {
        this.choices = choices;
        this.log = log;
        this.loop = loop;
        this.filesFolder = filesFolder;
        boolean wantsDevice = loop || (filesFolder.isPresent() && choices.mayNeedDevice());
        Optional<UnsupportedException> obstacle = wantsDevice ? system.obstacleToDevices() : Optional.empty();
        if (loop && obstacle.isPresent()) {
            throw obstacle.get();
        }
        this.devicesWork = wantsDevice && obstacle.isEmpty();
    }

    /** Adds each layer as soon as that exists, so that a failure of the next can undo it. */
    public DaemonStatus describe(DaemonStatus status) {
        String attached = device;
        FileSystemMount mounted = fileSystem;
        DaemonStatus more = attached == null ? status : status.withDevice(attached);
        return mounted == null ? more : mounted.describe(more);
    }

    /**
     * Looks at the volume before it is mounted, and returns whom the mount must let in. To FUSE, a set-user-ID driver is
     * root, even while it acts as the user.
     */
    public FuseAccess plan(Plaintext volume, FuseAccess asked) throws IOException {
        known = filesFolder.isEmpty() ? Optional.empty() : FileSystemDetection.known(volume);
        readOnly = !volume.isWritable();
        Optional<FileSystemDriver> driver =
                asked != FuseAccess.OWNER || Posix.isRoot() ? Optional.empty() : driverWithoutDevice();
        if (driver.isEmpty() || !driver.get().runsAsRoot()) {
            return asked;
        }
        try {
            system.checkFuse(FuseAccess.ROOT);
            return FuseAccess.ROOT;
        } catch (UnsupportedException e) {
            ruledOut.put(
                    driver.get().choice(),
                    driver.get() + " runs as root here, which FUSE keeps out of your mounts ("
                            + e.hint().orElse("") + ")");
            if (driverWithoutDevice().isPresent()) {
                return asked;
            }
            throw new UnsupportedException(
                    "the driver for " + known.orElseThrow().words()
                            + " runs as root here, and FUSE keeps root out of an ordinary user's mounts",
                    e.hint().orElse("") + "; or run this command with sudo");
        }
    }

    /**
     * Whether the file system's driver will write to the file itself, and does so in scraps. A loop device has a cache of its
     * own. To be asked after {@link #plan}.
     */
    public boolean wantWriteCache() throws IOException {
        return !devicesWork
                && driverWithoutDevice()
                        .filter(FileSystemDriver::expectsWriteCache)
                        .isPresent();
    }

    /** Builds the layers on the file that shows the volume. What the user should know of them goes to {@code warnings}. */
    public void build(ShownVolume shown, Consumer<String> warnings) throws IOException {
        Path file = shown.file();
        Plaintext volume = shown.plaintext();
        if (filesFolder.isEmpty()) {
            attachIfPossible(file, volume);
            return;
        }
        FoundFileSystem found = known.isPresent() ? known.get() : FileSystemDetection.byBlkid(file);
        if (volume.isWritable()) {
            found.state().checkFits(volume.size());
        }
        FileSystemMount mount =
                new FileSystemMount(new MountTarget(found, shown, filesFolder.get(), choices, warnings, log));
        fileSystem = mount;
        Optional<String> attached = loop || mount.mayNeedDevice() ? attachIfPossible(file, volume) : Optional.empty();
        mount.mount(attached.map(Path::of).orElse(file), attached.isPresent(), ruledOut);
        if (attached.isPresent() && !loop) {
            system.detachWhenUnused(attached.get());
        }
    }

    /** That of the file system inside, if that is mounted. */
    public Optional<RunningDriver> driver() {
        return Optional.ofNullable(fileSystem).flatMap(FileSystemMount::driver);
    }

    /** The one that will mount what {@link #plan} has found, if there is no device. */
    private Optional<FileSystemDriver> driverWithoutDevice() throws UnsupportedException {
        return known.isEmpty()
                ? Optional.empty()
                : choices.driversFor(known.get(), readOnly).stream()
                        .filter(driver -> driver.missing(false).isEmpty() && !ruledOut.containsKey(driver.choice()))
                        .findFirst();
    }

    private Optional<String> attachIfPossible(Path file, Plaintext volume) throws IOException {
        if (devicesWork) {
            int own = Integer.bitCount(volume.sectorSize()) == 1 ? volume.sectorSize() : 0;
            int sectorSize = Math.max(SectorScheme.CLASSIC_SECTOR, Math.min(own, Content.largestSector(volume)));
            device = system.attach(file, !volume.isWritable(), sectorSize);
        }
        return Optional.ofNullable(device);
    }
}
