package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.cryptview.cli.option.HelpHeading;
import org.cryptview.cli.option.InsideOption;
import org.cryptview.cli.option.PlainVolumeOptions;
import org.cryptview.cli.option.SubvolumeOption;
import org.cryptview.cli.option.Takes;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fstools.FileSystemChoices;
import org.cryptview.mount.daemon.BackgroundDaemonClient;
import org.cryptview.mount.daemon.MountSettings;
import org.cryptview.mount.daemon.MountStarter;
import org.cryptview.mount.daemon.ServingDaemon;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.FuseBackend;
import org.cryptview.os.process.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.user.StandardStreams;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code mount}, {@code open} and {@code run} share. */
@Takes(ContainerOperation.MOUNT)
abstract class AbstractMountCommand extends AbstractContainerCommand {
    @Option(
            names = {"-r", "--read-only", "--readonly"},
            description = "Never change a byte.")
    private boolean readOnly;

    @HelpHeading(value = "Mounting", order = 2)
    @Option(
            names = {"-f", "--foreground"},
            description = "Stay, and log to standard error, until unmounted or told to stop.")
    private boolean foreground;

    @HelpHeading(value = "Mounting", order = 2)
    @Option(names = "--loop", description = "Also attach a block device, and print its name. On Linux this needs root.")
    private boolean loop;

    @HelpHeading(value = "Mounting", order = 2)
    @Option(names = "--allow-root", description = "Let root in too, as 'sudo losetup' and 'sudo mount' need.")
    private boolean allowRoot;

    @HelpHeading(value = "Mounting", order = 2)
    @Option(names = "--allow-other", description = "Let all users in, as far as the owners and modes allow.")
    private boolean allowOther;

    @HelpHeading(value = "Mounting", order = 2)
    @Option(names = "--fskit", description = "macOS: use macFUSE's FSKit back end, which needs no kernel extension.")
    private boolean fskit;

    @HelpHeading(value = "Mounting", order = 2)
    @Option(
            names = "--allow-discards",
            description = "Let fstrim free space in the container. That shows which parts are unused."
                    + " Once it has been used, always give it, so that freed sectors read as zeros.")
    private boolean discards;

    @HelpHeading(value = "Mounting", order = 2)
    @Option(
            names = "--log-file",
            paramLabel = "FILE",
            description =
                    "Where the daemon logs (default: cryptview/daemon.log under XDG_STATE_HOME, or under ~/.local/state).")
    private @Nullable Path logFile;

    @Option(
            names = "--idle",
            paramLabel = "DURATION",
            description = "End the mount once nothing has used or held it for so long, such as 90s, 15m or 2h.")
    private @Nullable Duration idle;

    /** Only a call from mount(8) has this, for a line of fstab. */
    @Option(names = "--mount-flag", hidden = true)
    private List<String> flags = new ArrayList<>();

    /** mount(8) is the caller. 'mount -a' cannot tell that a line of fstab is mounted already, and asks again. */
    @Option(names = "--if-closed", hidden = true)
    boolean forFstab;

    @Mixin
    private SubvolumeOption subvolume;

    @HelpHeading(value = "Mounting", order = 2)
    @Option(
            names = "--driver",
            paramLabel = "NAME",
            description =
                    "Mount the file system with this driver: kernel, builtin (for ext2, ext3, ext4, FAT, exFAT, NTFS, Btrfs and XFS), or a program such as fuse2fs or ntfs-3g.")
    private @Nullable String driver;

    @Mixin
    private InsideOption inside;

    @Mixin
    private PlainVolumeOptions volume;

    record Started(MountStarter starter, MountStarter.Result result) {}

    /**
     * Mounts, and in the foreground goes on serving.
     *
     * @param withFiles whether the mount ends with its file system
     * @param advice what to tell a person at a terminal once it is there
     */
    final void mount(
            Path folder,
            Optional<Path> filesFolder,
            boolean withFiles,
            Function<MountStarter.Result, List<String>> advice,
            Resources resources)
            throws IOException {
        Started started = start(folder, filesFolder, withFiles, resources);
        if (loop) {
            StandardStreams.result(started.result().device().orElseThrow());
        }
        started.starter().keep();
        if (StandardStreams.errorIsTerminal()) {
            advice.apply(started.result()).forEach(StandardStreams::say);
        }
        started.starter().await();
    }

    /** Whether an option was given that is about how long the mount lasts, or who serves it. */
    final boolean choosesLifetime() {
        return foreground || loop || idle != null;
    }

    /** Mounts. Unless its starter is told otherwise, the mount ends with the resources. */
    final Started start(Path folder, Optional<Path> filesFolder, boolean withFiles, Resources resources)
            throws IOException {
        ContainerRequest request = volume.applyTo(request());
        if (logFile != null) {
            ContainerFiles.checkApart(logFile, request.files());
        }

        FuseAccess sharing = allowOther ? FuseAccess.EVERYONE : allowRoot ? FuseAccess.ROOT : FuseAccess.OWNER;
        FuseBackend backend = fskit ? FuseBackend.installed().switchedToFskit(sharing) : FuseBackend.installed();
        MountSettings settings = new MountSettings(
                folder,
                sharing,
                discards,
                loop,
                filesFolder,
                FileSystemChoices.of(
                        Optional.ofNullable(driver),
                        fileSystemFlags(filesFolder.isPresent()),
                        idle != null,
                        sharing,
                        backend),
                forFstab,
                Optional.ofNullable(logFile),
                withFiles,
                Optional.ofNullable(idle));
        MountStarter starter = new MountStarter(
                request,
                settings,
                resources,
                () -> foreground ? new ServingDaemon(Optional.of(System.err)) : new BackgroundDaemonClient());
        return new Started(starter, starter.start(readOnly, inside.part()));
    }

    /** The flags of mount(8) for a remount. */
    final List<String> remountFlags() {
        return Stream.concat(Stream.of(readOnly ? "ro" : "rw"), flags.stream()).toList();
    }

    private List<String> fileSystemFlags(boolean mountsFiles) throws UnsupportedException {
        if (driver != null && !mountsFiles) {
            throw new UnsupportedException("--driver chooses what shows the files", "add --fs FOLDER");
        }
        if (subvolume.path().isEmpty()) {
            return flags;
        }
        if (!mountsFiles) {
            throw new UnsupportedException("--subvol chooses which files to show", "add --fs FOLDER");
        }
        if (subvolume.path().get().matches("(?s).*[,\"].*")) {
            throw new UnsupportedException(
                    "Linux cannot be told a subvolume that has a comma or a quote in its path",
                    "--subvol / shows it as a folder");
        }
        return Stream.concat(
                        flags.stream(),
                        Stream.of(FileSystemChoices.SUBVOLUME + subvolume.path().get()))
                .toList();
    }
}
