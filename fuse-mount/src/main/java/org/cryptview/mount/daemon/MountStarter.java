package org.cryptview.mount.daemon;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.container.Unlocked;
import org.cryptview.disk.Content;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.mount.existing.MountPoint;
import org.cryptview.mount.fuse.volume.VolumeMount;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Plaintext;
import org.cryptview.route.Route;
import org.cryptview.source.Source;
import org.cryptview.source.SourcePart;
import org.cryptview.source.output.FreeSpace;
import org.cryptview.user.PrintableText;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.User;
import org.cryptview.volume.Access;

/** The command's side of a mount: it unlocks the container, and hands a daemon the way to the plaintext. */
public final class MountStarter {
    private final ContainerRequest request;
    private final MountSettings settings;
    private final Resources resources;
    private final IOSupplier<DaemonControl> starter;
    private final User user;
    private final Resources folders = new Resources();
    private DaemonControl daemon;

    /** What has been mounted. A volume is new if nothing was ever written to it. */
    public record Result(Optional<String> device, boolean readOnly, Optional<Content> content, boolean isNew) {}

    /** The daemon starts at once, so that it gets ready while the container is found and unlocked. */
    public MountStarter(
            ContainerRequest request, MountSettings settings, Resources resources, IOSupplier<DaemonControl> starter)
            throws IOException {
        this.request = request;
        this.settings = settings;
        this.resources = resources;
        this.starter = starter;
        this.user = request.user();
        // A folder that was made for a mount can go only after that mount.
        resources.add(folders);
        this.daemon = resources.add(starter.get());
    }

    /** Returns once the file can be read. */
    public Result start(boolean readOnly, Optional<String> inside) throws IOException {
        try (Resources looking = new Resources()) {
            return start(request.find(looking), readOnly, inside);
        }
    }

    private Result start(LockedContainer locked, boolean readOnly, Optional<String> inside) throws IOException {
        if (settings.discards()) {
            locked.format().checkMayHaveHoles(locked.locked(), "--allow-discards");
        }
        if (settings.discards() && !readOnly) {
            user.warn("freed sectors read as zeros only with --allow-discards, and as noise under dm-crypt;"
                    + " do not run mkfs with it");
        }
        boolean writing = locked.mayBeWritable() && !readOnly;
        List<MountPoint> points = checkFolders(locked.sourcePart());
        points.forEach(folders::add);
        daemon.prepare(mountRequest(locked.sourcePart(), writing, points));
        if (request.credentials().source().isTyped()) {
            // Nobody should type a passphrase in vain. Without a person, unlocking runs beside the daemon's start.
            daemon.awaitPrepared();
        }
        try (Unlocked unlocked = locked.unlock()) {
            Route route = locked.route(unlocked, inside, settings.filesFolder().isPresent());
            route = request.format().protect(route, locked, unlocked.container());
            Optional<String> obstacle = route.layout().readOnlyReason();
            if (!readOnly && obstacle.isPresent()) {
                user.warn("opening read-only: " + obstacle.get());
            } else if (!readOnly && !writing) {
                // The locked header looked read-only, so the daemon has claimed the source only to read.
                daemon.close();
                daemon = resources.add(starter.get());
                daemon.prepare(mountRequest(locked.sourcePart(), true, points));
            }
            return serve(locked, unlocked, route, points, readOnly || obstacle.isPresent());
        }
    }

    /** Lets the mount outlive the command. */
    public void keep() throws IOException {
        daemon.keep();
    }

    /** As {@link DaemonControl#lease}. */
    public void lease(Optional<Long> process) throws IOException {
        daemon.lease(process);
    }

    /** If the daemon is this process, returns once it is unmounted. */
    public void await() throws IOException {
        daemon.await();
    }

    /** The command that gives a new volume a file system. */
    public static String mkfs(Path folder) {
        return KnownFileSystems.usualMkfsCommand() + " " + PrintableText.word(folder.resolve(VolumeMount.FILE_NAME));
    }

    private Result serve(
            LockedContainer locked, Unlocked unlocked, Route route, List<MountPoint> points, boolean readOnly)
            throws IOException {
        Optional<Content> content;
        boolean isNew;
        try (Plaintext plaintext = locked.peek(route, unlocked)) {
            content = locked.contentOf(plaintext);
            // Scanning for zeros can take a second, so it is done only for the error below, or for advice on a
            // terminal.
            isNew = content.isEmpty()
                    && (settings.filesFolder().isPresent() || StandardStreams.errorIsTerminal())
                    && locked.format().wasNeverWritten(locked, unlocked.container(), plaintext);
        }
        if (isNew && settings.filesFolder().isPresent()) {
            throw new UnsupportedException(
                    "no file system is found in the volume, which has never been written",
                    settings.endsWithFiles()
                            ? "'cryptview create' makes a container that has one"
                            : "mount it without --fs, and run: " + mkfs(settings.folder()));
        }
        daemon.awaitPrepared();
        locked.checkUnchanged(unlocked.container());
        for (MountPoint point : points) {
            point.create();
        }
        if (!readOnly) {
            FreeSpace.warnIfShort(locked.sourcePart(), user);
        }
        DaemonControl.Started started = daemon.start(route, unlocked.key().secret());
        points.forEach(MountPoint::keep);
        started.warnings().forEach(user::warn);
        return new Result(started.device(), readOnly, content, isNew);
    }

    private List<MountPoint> checkFolders(SourcePart sourcePart) throws IOException {
        Optional<Path> file = sourcePart.source().file();
        Optional<Path> container = file.isPresent() ? Optional.of(file.get().toRealPath()) : file;
        MountPoint point = MountPoint.check(settings.folder(), container, user::warn);
        return settings.filesFolder().isEmpty()
                ? List.of(point)
                : List.of(point, point.checkBeside(settings.filesFolder().get(), container, user::warn));
    }

    private MountRequest mountRequest(SourcePart sourcePart, boolean writing, List<MountPoint> points)
            throws IOException {
        Source source = sourcePart.source();
        Access access = writing ? Access.READ_WRITE : Access.READ_ONLY;
        boolean follow = request.location().followBackingFiles();
        MountSettings real = settings.resolved(
                points.get(0).path(),
                points.stream().skip(1).map(MountPoint::path).findFirst());
        return new MountRequest(
                source.address(), source.isRaw(), follow, sourcePart.part().runs(), access, real);
    }
}
