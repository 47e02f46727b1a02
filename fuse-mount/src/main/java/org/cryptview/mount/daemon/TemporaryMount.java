package org.cryptview.mount.daemon;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.cryptview.fstools.Workbench;
import org.cryptview.mount.existing.DaemonStatus;
import org.cryptview.mount.existing.MountTable;
import org.cryptview.mount.existing.MountTeardown;
import org.cryptview.mount.existing.RuntimeFolder;
import org.cryptview.mount.fuse.volume.VolumeMount;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.os.process.Programs;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Plaintext;
import org.cryptview.user.Failure;
import org.cryptview.user.User;

/** Shows a plaintext as a file for as long as a program works on it. */
public final class TemporaryMount {
    private final User user;

    /** Says at once if FUSE does not work here. */
    public TemporaryMount(User user) throws IOException {
        this.user = user;
        Platform.current().mounting().checkFuse(FuseAccess.OWNER);
    }

    /**
     * Runs a command with the file as its last argument.
     *
     * @throws IOException if a read or a write has failed, whatever the program has made of that
     */
    public Workbench.Outcome run(Plaintext plaintext, String container, List<String> command) throws IOException {
        try (Resources resources = new Resources()) {
            String file = show(plaintext, container, resources).toString();
            Process process = Programs.builder(
                            Stream.concat(command.stream(), Stream.of(file)).toList())
                    .redirectErrorStream(true)
                    .start();
            String words = Programs.oneLine(process.getInputStream());
            return new Workbench.Outcome(command.get(0), process.onExit().join().exitValue(), words);
        }
    }

    /** Returns the file. Closing the resources takes it away and syncs, and fails if a read or a write has. */
    public Path show(Plaintext plaintext, String container, Resources resources) throws IOException {
        List<String> log = new CopyOnWriteArrayList<>();
        VolumeMount fuse = new VolumeMount(FuseAccess.OWNER, log::add);
        resources.add(() -> {
            Optional<String> failure =
                    log.stream().filter(line -> line.contains(" failed: ")).findFirst();
            if (failure.isPresent() || fuse.failedWrites() > 0) {
                throw new IOException(failure.orElse("a write failed"));
            }
            plaintext.sync();
        });
        Path folder = Files.createDirectory(RuntimeFolder.next(), PrivateFiles.FOLDER);
        resources.add(() -> RuntimeFolder.tidy(folder));
        fuse.mount(plaintext, container, folder, FuseAccess.OWNER, DaemonStatus.ofThisProcess()::text)
                .run();
        MountEntry entry = MountTable.awaitEntry(folder, MountEntry::isOurs, fuse::hasEnded)
                .orElseThrow(() -> new IOException("no mount appeared at " + folder));
        Thread onSignal = new Thread(() -> abandon(entry));
        Runtime.getRuntime().addShutdownHook(onSignal);
        resources.add(() -> {
            Runtime.getRuntime().removeShutdownHook(onSignal);
            new MountTeardown(entry, Optional.empty(), step -> {}).unmount();
        });
        return folder.resolve(VolumeMount.FILE_NAME);
    }

    private void abandon(MountEntry entry) {
        try {
            Platform.current().mounting().unmount(entry, true);
            RuntimeFolder.tidy(entry.folder());
        } catch (IOException e) {
            user.warn("cannot unmount " + entry.folder() + ": " + Failure.reason(e));
        }
    }
}
