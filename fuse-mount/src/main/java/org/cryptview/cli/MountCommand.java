package org.cryptview.cli;

import org.cryptview.output.PresentData;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.container.Container;
import org.cryptview.container.VolumeKey;
import org.cryptview.daemon.BackgroundDaemon;
import org.cryptview.daemon.Daemon;
import org.cryptview.daemon.MountRequest;
import org.cryptview.daemon.ServingDaemon;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.files.ContainerFiles;
import org.cryptview.mounts.MountPoint;
import org.cryptview.options.ContainerType;
import org.cryptview.options.LikelyMistakes;
import org.cryptview.options.SecretOptions;
import org.cryptview.options.Source;
import org.cryptview.options.VolumeOptions;
import org.cryptview.platform.Sharing;
import org.cryptview.report.Printable;
import org.cryptview.system.Extent;
import org.cryptview.system.Resources;
import org.cryptview.terminal.Streams;
import org.cryptview.volume.Access;
import org.cryptview.volume.Layout;
import org.cryptview.volume.Volume;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code cryptview mount}. */
@Command(
        name = "mount",
        header = "Show a container's plaintext as DIR/volume.img.",
        description = "Returns once the file can be read.",
        footer = "  cryptview mount disk.luks open --fs files")
final class MountCommand extends ContainerCommand {

    @Parameters(index = "1", paramLabel = "DIR", description = "An empty folder. It is made if it is missing.")
    private Path folder;

    @Option(
            names = {"-r", "--read-only", "--readonly"},
            description = "Never change a byte.")
    private boolean readOnly;

    @Option(
            names = {"-f", "--foreground"},
            description = "Stay, and log to standard error, until unmounted or told to stop.")
    private boolean foreground;

    @Option(names = "--loop", description = "Also attach a block device, and print its name. On Linux this needs root.")
    private boolean loop;

    @Option(
            names = "--fs",
            paramLabel = "DIR2",
            description =
                    "Also mount the file system inside at DIR2. Without root, that takes a FUSE driver such as fuse2fs.")
    private @Nullable Path filesFolder;

    @Option(names = "--allow-root", description = "Let root in too, as 'sudo losetup' and 'sudo mount' need.")
    private boolean allowRoot;

    @Option(names = "--allow-other", description = "Let all users in, as far as the file's mode allows.")
    private boolean allowOther;

    @Option(
            names = "--allow-discards",
            description = "Let fstrim free space in the container. That shows which parts are unused."
                    + " Once it has been used, always give it, so that freed sectors read as zeros.")
    private boolean discards;

    @Option(
            names = "--log-file",
            paramLabel = "FILE",
            description =
                    "Where the daemon logs (default: cryptview/daemon.log under XDG_STATE_HOME, or under ~/.local/state).")
    private @Nullable Path logFile;

    @Mixin
    private SecretOptions secret;

    @Mixin
    private VolumeOptions volume;

    @Override
    void run(Resources resources) throws IOException {
        Daemon daemon = resources.add(foreground ? new ServingDaemon(true) : new BackgroundDaemon());
        Source source = volume.find(path, resources);
        Object file = source.identity();
        Container container = source.read();
        Layout layout = container.layout();
        LikelyMistakes.checkEnd(source, container, layout);
        Access access = accessTo(layout);
        MountPoint point = resources.add(MountPoint.check(folder, path.toRealPath(), Streams::warn));
        Optional<MountPoint> files = filesFolder == null
                ? Optional.empty()
                : Optional.of(resources.add(point.checkBeside(filesFolder, path.toRealPath(), Streams::warn)));
        daemon.prepare(request(source.extent(), point.path(), files.map(MountPoint::path), access));

        if (secret.isTyped()) {
            // Nobody should type a passphrase in vain. Without a person, unlocking runs beside the daemon's start.
            daemon.awaitPrepared();
        }

        Optional<Content> content;
        boolean isNew;
        try (VolumeKey key = volume.unlock(container, path, secret);
                Volume plaintext = Volume.open(source.data(), layout, key.secret(), Access.READ_ONLY)) {
            content = volume.contentOf(plaintext);
            isNew = content.isEmpty() && checkNew(source, container);
            daemon.awaitPrepared();
            source.checkStillIs(container, file);
            List<MountPoint> points =
                    Stream.concat(Stream.of(point), files.stream()).toList();
            for (MountPoint each : points) {
                each.create();
            }
            Daemon.Started started = daemon.start(layout, key.secret());
            points.forEach(MountPoint::keep);
            started.warnings().forEach(Streams::warn);
            if (loop) {
                Streams.result(started.device().orElseThrow());
            }
        }
        daemon.keep();
        if (Streams.errorIsTerminal()) {
            sayWhatIsNext(content, isNew, access);
        }
        daemon.await();
    }

    private void sayWhatIsNext(Optional<Content> content, boolean isNew, Access access) {
        if (loop || filesFolder != null) {
            Streams.say("When you are done: cryptview unmount " + Printable.word(folder));
            return;
        }
        boolean rootMayEnter =
                allowRoot || allowOther || System.getProperty("user.name").equals("root");
        new NextSteps(folder, access == Access.READ_ONLY, rootMayEnter)
                .after(content, isNew)
                .forEach(Streams::say);
    }

    /** Looks only if the answer will be shown. */
    private boolean checkNew(Source source, Container container) throws IOException {
        boolean isNew = (filesFolder != null || Streams.errorIsTerminal()) && wasNeverWritten(source, container);
        if (isNew && filesFolder != null) {
            throw new UnsupportedException(
                    "--fs finds no file system in the volume, which has never been written",
                    "mount it without --fs, and run: " + NextSteps.mkfs(folder));
        }
        return isNew;
    }

    /** Only then can mkfs destroy nothing. A BitLocker volume never counts: it has its metadata among the data. */
    private static boolean wasNeverWritten(Source source, Container container) throws IOException {
        long offset = container.info().dataOffset();
        long size = container.info().size();
        return !container.info().type().equals(ContainerType.BITLK.toString())
                && PresentData.isBlank(
                        new Extent(source.extent().path(), source.extent().start() + offset, size),
                        source.data().slice(offset, size));
    }

    private Access accessTo(Layout layout) {
        if (discards && !readOnly) {
            Streams.warn("freed sectors read as zeros only with --allow-discards, and as noise under dm-crypt;"
                    + " do not run mkfs with it");
        }
        if (!readOnly) {
            layout.readOnlyReason().ifPresent(reason -> Streams.warn("opening read-only: " + reason));
        }
        return readOnly || layout.readOnlyReason().isPresent() ? Access.READ_ONLY : Access.READ_WRITE;
    }

    private MountRequest request(Extent extent, Path mountPoint, Optional<Path> files, Access access)
            throws IOException {
        if (logFile != null) {
            ContainerFiles.checkApart(logFile, volume.files(path, secret));
        }
        Sharing sharing = allowOther ? Sharing.EVERYONE : allowRoot ? Sharing.ROOT : Sharing.OWNER;
        return new MountRequest(
                new Extent(path.toRealPath(), extent.start(), extent.length()),
                mountPoint,
                access,
                sharing,
                discards,
                loop,
                files,
                Optional.ofNullable(logFile).map(Path::toAbsolutePath));
    }
}
