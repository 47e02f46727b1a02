package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.access.Description;
import org.cryptview.daemon.BackgroundDaemon;
import org.cryptview.daemon.MountWishes;
import org.cryptview.daemon.Mounter;
import org.cryptview.daemon.ServingDaemon;
import org.cryptview.files.ContainerFiles;
import org.cryptview.options.InsideOption;
import org.cryptview.options.SecretOptions;
import org.cryptview.options.VolumeOptions;
import org.cryptview.platform.Sharing;
import org.cryptview.report.Printable;
import org.cryptview.secrets.Credentials;
import org.cryptview.system.Resources;
import org.cryptview.terminal.Streams;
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
    private InsideOption inside;

    @Mixin
    private SecretOptions secret;

    @Mixin
    private VolumeOptions volume;

    @Override
    void run(Resources resources) throws IOException {
        Description description = volume.of(name, user);
        Credentials credentials = secret.credentials(user);
        if (logFile != null) {
            ContainerFiles.checkApart(logFile, description.files(credentials));
        }
        if (discards && !readOnly) {
            user.warn("freed sectors read as zeros only with --allow-discards, and as noise under dm-crypt;"
                    + " do not run mkfs with it");
        }
        Sharing sharing = allowOther ? Sharing.EVERYONE : allowRoot ? Sharing.ROOT : Sharing.OWNER;
        MountWishes options = new MountWishes(
                folder, sharing, discards, loop, Optional.ofNullable(filesFolder), Optional.ofNullable(logFile));
        Mounter mounter = new Mounter(
                description,
                credentials,
                options,
                resources,
                () -> foreground ? new ServingDaemon(Optional.of(System.err)) : new BackgroundDaemon());
        Mounter.Result result = mounter.start(readOnly, inside.part());
        if (loop) {
            Streams.result(result.device().orElseThrow());
        }
        mounter.keep();
        if (Streams.errorIsTerminal() && (loop || filesFolder != null)) {
            Streams.say("When you are done: cryptview unmount " + Printable.word(folder));
        } else if (Streams.errorIsTerminal()) {

            new NextSteps(folder, result.readOnly())
                    .after(result.content(), result.isNew())
                    .forEach(Streams::say);
        }
        mounter.await();
    }
}
