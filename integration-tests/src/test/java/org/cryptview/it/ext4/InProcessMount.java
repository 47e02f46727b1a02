package org.cryptview.it.ext4;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.mount.fuse.files.FilesMount;
import org.cryptview.mount.fuse.files.FilesPolicy;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.FuseBackend;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.process.Programs;

/** A file system that our driver serves from this process, to all users. */
final class InProcessMount implements Closeable {
    private final Vfs fileSystem;
    private final Path folder;
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

    InProcessMount(FileTree driver, Path folder) throws IOException {
        this.fileSystem = new Vfs(driver);
        this.folder = folder;
        new FilesMount(
                        fileSystem,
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
