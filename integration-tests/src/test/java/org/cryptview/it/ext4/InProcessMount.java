package org.cryptview.it.ext4;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.cryptview.fs.ext4.ExtFileSystem;
import org.cryptview.mount.fuse.files.FilesMount;
import org.cryptview.mount.fuse.files.FilesPolicy;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.FuseBackend;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.process.Programs;
import org.cryptview.storage.Storage;

/** A file system that our driver serves from this process, to all users. */
final class InProcessMount implements Closeable {
    private final ExtFileSystem fileSystem;
    private final Path folder;
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

    InProcessMount(Storage volume, ExtFileSystem.Options options, Path folder) throws IOException {
        this.fileSystem = ExtFileSystem.open(volume, options);
        this.folder = folder;
        new FilesMount(
                        fileSystem.files(),
                        new FilesPolicy(
                                FuseBackend.LINUX, CallingUser.current(), FuseAccess.EVERYONE, true, false, false),
                        folder,
                        List.of("nodev"),
                        System.err::println)
                .whenEnded(() -> ended.complete(true));
    }

    @Override
    public void close() throws IOException {
        try (fileSystem) {
            Programs.run(List.of("umount", folder.toString()));
            ended.join();
        }
    }
}
