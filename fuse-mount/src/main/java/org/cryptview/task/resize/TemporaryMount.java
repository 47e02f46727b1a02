package org.cryptview.task.resize;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.cryptview.mount.existing.DaemonStatus;
import org.cryptview.mount.existing.MountTable;
import org.cryptview.mount.existing.MountTeardown;
import org.cryptview.mount.existing.RuntimeFolder;
import org.cryptview.mount.fuse.FuseMount;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.os.posix.Programs;
import org.cryptview.os.posix.Resources;
import org.cryptview.route.Plaintext;
import org.cryptview.user.Failure;
import org.cryptview.user.User;

/** Shows a plaintext as a file for as long as a program works on it. */
final class TemporaryMount {
    private final User user;

    /** Says at once if FUSE does not work here. */
    TemporaryMount(User user) throws IOException {
        this.user = user;
        Platform.current().mounting().checkFuse(FuseAccess.OWNER);
    }

    /**
     * Runs a command with the file as its last argument.
     *
     * @param worstSuccess the highest status that means that it has worked
     */
    void run(Plaintext plaintext, String container, List<String> command, int worstSuccess) throws IOException {
        List<String> log = new CopyOnWriteArrayList<>();
        FuseMount fuse = new FuseMount(FuseAccess.OWNER, log::add);
        Path folder = Files.createDirectory(RuntimeFolder.next(), PrivateFiles.FOLDER);
        try (Resources resources = new Resources()) {
            resources.add(() -> RuntimeFolder.tidy(folder));
            fuse.mount(plaintext, container, folder, FuseAccess.OWNER, DaemonStatus.ofThisProcess()::text)
                    .run();
            MountEntry entry = MountTable.awaitEntry(folder);
            Thread onSignal = new Thread(() -> abandon(entry));
            Runtime.getRuntime().addShutdownHook(onSignal);
            resources.add(() -> {
                Runtime.getRuntime().removeShutdownHook(onSignal);
                new MountTeardown(entry, Optional.empty(), step -> {}).unmount();
            });
            String file = folder.resolve(FuseMount.FILE_NAME).toString();
            Programs.run(
                    Programs.builder(
                            Stream.concat(command.stream(), Stream.of(file)).toList()),
                    worstSuccess);
        }
        if (fuse.failedWrites() > 0) {
            throw new IOException(log.stream()
                    .filter(line -> line.contains("failed"))
                    .findFirst()
                    .orElse("a write failed"));
        }
        plaintext.sync();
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
