package org.cryptview.mount.daemon;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.container.Unlocked;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.ContainerRequest;
import org.cryptview.format.LockedContainer;
import org.cryptview.mount.fuse.FuseMount;
import org.cryptview.mount.table.MountPoint;
import org.cryptview.os.posix.Resources;
import org.cryptview.route.Plaintext;
import org.cryptview.route.Route;
import org.cryptview.source.SourcePart;
import org.cryptview.source.output.FreeSpaceWarning;
import org.cryptview.user.PrintableText;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.User;
import org.cryptview.user.secret.Credentials;
import org.cryptview.volume.Access;

/** The command's side of a mount: it unlocks the container, and hands a daemon the way to the plaintext. */
public final class MountStarter {
    private final ContainerRequest description;
    private final Credentials credentials;
    private final MountSettings wishes;
    private final Resources resources;
    private final Starter starter;
    private final User user;
    private final Resources folders = new Resources();
    private Daemon daemon;

    /** Makes a daemon. */
    @FunctionalInterface
    public interface Starter {
        Daemon start() throws IOException;
    }

    /**
     * What has been mounted.
     *
     * @param isNew whether nothing was ever written to it
     */
    public record Result(Optional<String> device, boolean readOnly, Optional<Content> content, boolean isNew) {}

    /** The daemon starts at once, so that it gets ready while the container is found and unlocked. */
    public MountStarter(
            ContainerRequest description,
            Credentials credentials,
            MountSettings wishes,
            Resources resources,
            Starter starter)
            throws IOException {
        this.description = description;
        this.credentials = credentials;
        this.wishes = wishes;
        this.resources = resources;
        this.starter = starter;
        this.user = description.location().user();
        // A folder that was made for a mount can go only after that mount.
        resources.add(folders);
        this.daemon = resources.add(starter.start());
    }

    /**
     * Returns once the file can be read.
     *
     * @param hidden the secret of a hidden volume to protect
     */
    public Result start(boolean readOnly, Optional<String> inside, Optional<Credentials> hidden) throws IOException {
        try (Resources looking = new Resources()) {
            return start(description.find(looking), readOnly, inside, hidden);
        }
    }

    private Result start(
            LockedContainer opening, boolean readOnly, Optional<String> inside, Optional<Credentials> hidden)
            throws IOException {
        if (wishes.discards()) {
            opening.checkMayHaveHoles();
        }
        if (wishes.discards() && !readOnly) {
            user.warn("freed sectors read as zeros only with --allow-discards, and as noise under dm-crypt;"
                    + " do not run mkfs with it");
        }
        boolean writing = opening.mayBeWritable() && !readOnly;
        List<MountPoint> points = checkFolders(opening.found().place());
        points.forEach(folders::add);
        daemon.prepare(request(opening.found().place(), writing, points));
        if (credentials.isTyped()) {
            // Nobody should type a passphrase in vain. Without a person, unlocking runs beside the daemon's start.
            daemon.awaitPrepared();
        }
        try (Unlocked unlocked = opening.unlock(credentials)) {
            Route route = opening.route(unlocked, inside, wishes.filesFolder().isPresent());
            if (hidden.isPresent()) {
                route = opening.protectHidden(route, unlocked.container(), hidden.get());
            }
            Optional<String> obstacle = route.layout().readOnlyReason();
            if (!readOnly && obstacle.isPresent()) {
                user.warn("opening read-only: " + obstacle.get());
            } else if (!readOnly && !writing) {
                // Only the key has shown that it can be written.
                daemon.close();
                daemon = resources.add(starter.start());
                daemon.prepare(request(opening.found().place(), true, points));
            }
            return serve(opening, unlocked, route, points, readOnly || obstacle.isPresent());
        }
    }

    /** Lets the mount outlive the command. */
    public void keep() throws IOException {
        daemon.keep();
    }

    /** If the daemon is this process, returns once it is unmounted. */
    public void await() throws IOException {
        daemon.await();
    }

    /** The command that gives a new volume a file system. */
    public static String mkfs(Path folder) {
        return "mkfs.ext4 -b 4096 " + PrintableText.word(folder.resolve(FuseMount.FILE_NAME));
    }

    private Result serve(
            LockedContainer opening, Unlocked unlocked, Route route, List<MountPoint> points, boolean readOnly)
            throws IOException {
        Optional<Content> content;
        boolean isNew;
        try (Plaintext plaintext =
                route.open(opening.found().whole(), unlocked.key().secret(), Access.READ_ONLY)) {
            content = opening.contentOf(plaintext);
            // Finding out can take a second, and only these two ask.
            isNew = content.isEmpty()
                    && (wishes.filesFolder().isPresent() || StandardStreams.errorIsTerminal())
                    && opening.wasNeverWritten(unlocked.container(), plaintext);
        }
        if (isNew && wishes.filesFolder().isPresent()) {
            throw new UnsupportedException(
                    "no file system is found in the volume, which has never been written",
                    wishes.lifetime().withFiles()
                            ? "'cryptview create' makes a container that has one"
                            : "mount it without --fs, and run: " + mkfs(wishes.folder()));
        }
        daemon.awaitPrepared();
        opening.checkUnchanged(unlocked.container());
        for (MountPoint point : points) {
            point.create();
        }
        if (!readOnly) {
            FreeSpaceWarning.check(opening.found().place(), user);
        }
        Daemon.Started started = daemon.start(route, unlocked.key().secret());
        points.forEach(MountPoint::keep);
        started.warnings().forEach(user::warn);
        return new Result(started.device(), readOnly, content, isNew);
    }

    private List<MountPoint> checkFolders(SourcePart place) throws IOException {
        Optional<Path> file = place.source().file();
        Optional<Path> container = file.isPresent() ? Optional.of(file.get().toRealPath()) : file;
        MountPoint point = MountPoint.check(wishes.folder(), container, user::warn);
        return wishes.filesFolder().isEmpty()
                ? List.of(point)
                : List.of(point, point.checkBeside(wishes.filesFolder().get(), container, user::warn));
    }

    private MountRequest request(SourcePart place, boolean writing, List<MountPoint> points) throws IOException {
        return new MountRequest(
                place.source().address(),
                place.source().isRaw(),
                description.location().followBackingFiles(),
                place.part().runs(),
                writing ? Access.READ_WRITE : Access.READ_ONLY,
                wishes.resolved(
                        points.get(0).path(),
                        points.stream().skip(1).map(MountPoint::path).findFirst()));
    }
}
