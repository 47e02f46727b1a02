package org.cryptview.mount.driver;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.ext4.Ext4Type;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.fstools.FileSystemChoices;
import org.cryptview.fstools.ext4.ExtCheck;
import org.cryptview.mount.existing.DaemonStatus;
import org.cryptview.mount.fuse.files.FilesMount;
import org.cryptview.mount.fuse.files.FilesPolicy;
import org.cryptview.mount.fuse.kernel.LeaderFollowersPool;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.posix.Posix;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Plaintext;
import org.cryptview.user.Failure;
import org.jspecify.annotations.Nullable;

/** Serves ext2, ext3 or ext4 from the daemon itself, straight from the plaintext. */
final class BuiltInMount {
    static final String READ_ONLY = "the files are read-only: ";

    private final Vfs fileSystem;
    private final boolean writable;
    private final Consumer<String> log;
    private final CompletableFuture<Void> closed = new CompletableFuture<>();
    private volatile @Nullable FilesMount mount;
    private volatile @Nullable IOException closeFailure;

    /** Opens the file system. One that we will not write to is opened read-only, and {@code warnings} is told why. */
    BuiltInMount(
            Plaintext volume, boolean writing, boolean synchronous, Consumer<String> warnings, Consumer<String> log)
            throws IOException {
        Optional<FileTree> opened = writing ? openToWrite(volume, synchronous, warnings, log) : Optional.empty();
        this.fileSystem = new Vfs(
                opened.isPresent() ? opened.get() : new Ext4Type().openToRead(volume, OpenOptions.AS_ROOT, warnings),
                LeaderFollowersPool::beforeBlocking);
        this.writable = opened.isPresent();
        this.log = log;
    }

    /** Mounts it, and closes it when it is unmounted. Until then volume.img counts as in use, as under any other driver. */
    void mount(ShownVolume volume, Path folder, List<String> flags, FileSystemChoices choices) throws IOException {
        Resources hold = new Resources();
        try {
            hold.add(volume.openings().hold());
            Platform.current().mounting().pin(volume.file(), hold);
            CallingUser caller = CallingUser.current();
            List<String> options =
                    new ArrayList<>(Platform.current().mounting().fuseOptionsForFiles(volume.file(), folder));
            options.addAll(List.of("nosuid", "nodev", writable ? "rw" : "ro"));
            options.addAll(flags);
            FilesMount mounted = new FilesMount(
                    fileSystem,
                    new FilesPolicy(
                            choices.backend(),
                            caller,
                            choices.access(),
                            enforcesModes(fileSystem, caller),
                            choices.endsWhenIdle(),
                            volume.plaintext().isRemote()),
                    folder,
                    options,
                    log);
            mount = mounted;
            mounted.whenEnded(() -> close(hold));
        } catch (IOException | RuntimeException | Error e) {
            close(hold);
            throw e;
        }
    }

    DaemonStatus describe(DaemonStatus status) {
        // The failure is read last, so that whoever sees the driver gone has seen how it ended.
        DaemonStatus more = closed.isDone() ? status : status.withBuiltInDriver();
        FilesMount mounted = mount;
        return failure()
                .map(more::withFileSystemError)
                .orElse(more)
                .withLostPages(mounted == null ? 0 : mounted.lostPages());
    }

    /** Why it has stopped writing. */
    Optional<String> failure() {
        return fileSystem
                .failure()
                .or(() -> Optional.ofNullable(closeFailure))
                .map(cause -> Failure.of(cause).getMessage());
    }

    long activity() {
        FilesMount mounted = mount;
        return mounted == null ? 0 : mounted.activity();
    }

    void sync() throws IOException {
        fileSystem.sync();
    }

    boolean hasEnded() {
        return closed.isDone();
    }

    void awaitEnd() {
        closed.join();
    }

    /**
     * In a vault whose top folder is the caller's, modes mean what they say. On another system's disk they name other
     * users, and the caller acts as root. The kernel lets root past the modes by itself, so they count in root's mount.
     */
    private static boolean enforcesModes(Vfs fileSystem, CallingUser caller) throws IOException {
        return caller.hasPowerOverAllFiles()
                || fileSystem.status(fileSystem.root()).user() == caller.user();
    }

    private static Optional<FileTree> openToWrite(
            Plaintext volume, boolean synchronous, Consumer<String> warnings, Consumer<String> log) throws IOException {
        try {
            CallingUser caller = CallingUser.current();
            boolean isRoot = Posix.isRoot();
            OpenOptions options = new OpenOptions(
                    caller.user(),
                    caller.group(),
                    0,
                    top -> isRoot || top.user() != caller.user(),
                    synchronous,
                    cause -> log.accept("the file system is read-only from now on: "
                            + Failure.of(cause).getMessage()),
                    LeaderFollowersPool::beforeBlocking);
            return Optional.of(new Ext4Type().openToWrite(volume, options, warnings));
        } catch (UnsupportedException | CorruptionException reason) {
            boolean repairable = reason instanceof CorruptionException
                    || ExtSuperblock.read(volume).hasErrors();
            warnings.accept(READ_ONLY + reason.getMessage() + (repairable ? ExtCheck.HOW_TO_REPAIR : ""));
            return Optional.empty();
        }
    }

    private void close(Closeable hold) {
        try (hold) {
            fileSystem.close();
        } catch (IOException | RuntimeException e) {
            closeFailure = Failure.of(e);
            log.accept("the file system could not be closed: " + Failure.of(e).getMessage());
        } finally {
            closed.complete(null);
        }
    }
}
