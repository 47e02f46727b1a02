package org.cryptview.daemon;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.filesystem.FileSystemDriver;
import org.cryptview.fuse.FuseMount;
import org.cryptview.mounts.DaemonNote;
import org.cryptview.mounts.Mounts;
import org.cryptview.mounts.Teardown;
import org.cryptview.platform.MountEntry;
import org.cryptview.platform.Platform;
import org.cryptview.platform.Sharing;
import org.cryptview.report.Failure;
import org.cryptview.system.Posix;
import org.cryptview.volume.Volume;

/** Puts what was asked for on top of a mount: a block device, and the file system inside. */
final class Layers {
    private final Platform.Mounting system = Platform.current().mounting();
    private final MountRequest request;
    private final Consumer<String> log;
    private final boolean devicesWork;
    private volatile DaemonNote note = DaemonNote.ofThisProcess();

    /** Refuses at once what cannot work. */
    Layers(MountRequest request, Consumer<String> log) throws IOException {
        this.request = request;
        this.log = log;
        Optional<UnsupportedException> obstacle =
                request.loop() || request.filesFolder().isPresent() ? system.obstacleToDevices() : Optional.empty();
        if (request.loop() && obstacle.isPresent()) {
            throw obstacle.get();
        }
        this.devicesWork = obstacle.isEmpty();
    }

    /** It names each layer as soon as that exists, so that a failure of the next can undo it. */
    DaemonNote note() {
        return note;
    }

    /** Whom the mount must let in. To FUSE, a set-user-ID driver is root, even while it acts as the user. */
    Sharing sharingFor(Volume volume) throws IOException {
        if (request.filesFolder().isEmpty()) {
            return request.sharing();
        }
        Content content = fileSystemIn(volume);
        if (request.sharing() != Sharing.OWNER || Posix.isRoot() || !FileSystemDriver.runsAsRootFor(content)) {
            return request.sharing();
        }
        try {
            system.checkFuse(Sharing.ROOT);
            return Sharing.ROOT;
        } catch (UnsupportedException e) {
            throw new UnsupportedException(
                    "the driver for " + content
                            + " runs as root here, and FUSE keeps root out of an ordinary user's mounts",
                    e.hint().orElse("") + "; or run this command with sudo");
        }
    }

    void build(Volume volume) throws IOException {
        Path file = request.folder().resolve(FuseMount.FILE_NAME);
        boolean readOnly = !volume.isWritable();
        Optional<Path> folder = request.filesFolder();
        if (folder.isEmpty()) {
            if (request.loop()) {
                attach(file, volume);
            }
            return;
        }
        Content content = fileSystemIn(volume);
        if (devicesWork) {
            String device = attach(file, volume);
            try {
                system.mount(device, content, folder.get(), readOnly);
                note = note.withFileSystem(entryAt(folder.get()));
                return;
            } catch (IOException e) {
                // The system may lack this file system's driver, as macOS does ext4's.
                if (request.loop() || !FileSystemDriver.isInstalledFor(content)) {
                    throw new UnsupportedException(
                            "cannot mount " + content + ": " + Failure.reason(e),
                            FileSystemDriver.hintFor(content, readOnly));
                }
                log.accept("falling back on FUSE: " + Failure.reason(e));
                Teardown.detach(device, file);
            }
        }
        long driver = FileSystemDriver.start(content, file, folder.get(), readOnly, log);
        note = note.withFileSystem(entryAt(folder.get())).withDriver(driver);
    }

    private String attach(Path file, Volume volume) throws IOException {
        int own = Integer.bitCount(volume.sectorSize()) == 1 ? volume.sectorSize() : 0;
        int sectorSize = Math.max(SectorScheme.CLASSIC_SECTOR, Math.min(own, Content.largestSector(volume)));
        String device = system.attach(file, !volume.isWritable(), sectorSize);
        note = note.withDevice(device);
        return device;
    }

    private static Content fileSystemIn(Volume volume) throws IOException {
        Optional<Content> content = Content.of(volume);
        if (content.isEmpty()) {
            throw new UnsupportedException(
                    "--fs finds no file system in the volume",
                    "if it is new, mount it without --fs and run: mkfs.ext4 -b 4096 DIR/" + FuseMount.FILE_NAME);
        }
        if (!content.get().isFileSystem()) {
            throw new UnsupportedException(
                    "--fs needs a file system, and the volume holds " + content.get(),
                    "--loop gives a device to go on with");
        }
        return content.get();
    }

    private static MountEntry entryAt(Path folder) throws IOException {
        return Mounts.topEntry(folder).orElseThrow(() -> new IOException("no mount appeared at " + folder));
    }
}
