package org.cryptview.mount.driver;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.ReadableType;
import org.cryptview.fs.WritableType;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.fstools.BuiltInDriver;
import org.cryptview.mount.existing.DaemonStatus;
import org.cryptview.mount.fuse.files.FilesMount;
import org.cryptview.mount.fuse.files.FilesPolicy;
import org.cryptview.mount.fuse.kernel.LeaderFollowersPool;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.posix.Posix;
import org.cryptview.os.process.Resources;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;
import org.jspecify.annotations.Nullable;

/** A file system that the daemon itself serves, straight from the plaintext. */
final class BuiltInMount implements RunningDriver {
    private final ReadableType type;
    private final MountTarget target;
    private final CompletableFuture<Void> closed = new CompletableFuture<>();
    private volatile @Nullable Vfs files;
    private volatile @Nullable FilesMount server;
    private volatile @Nullable Throwable closeFailure;

    BuiltInMount(BuiltInDriver driver, MountTarget target) {
        this.type = driver.type();
        this.target = target;
    }

    /** One that we will not write to is mounted read-only, and the user is told why. */
    @Override
    public void mount(Path source, boolean writing) throws IOException {
        OpenOptions options = openOptions();
        Optional<FileTree> writable = writing ? openToWrite(options) : Optional.empty();
        Vfs opened = new Vfs(
                writable.isPresent()
                        ? writable.get()
                        : type.openToRead(target.volume.plaintext(), options, target.warnings),
                options.beforeBlocking());
        files = opened;
        serve(opened, writable.isPresent());
        MountEntry mounted = target.confirmMount(() -> !closed.isDone());
        Platform.current().mounting().widenReadahead(mounted);
        failure().ifPresent(target::warnOfReadOnly);
        target.addFlagsThatFuseLacks(mounted);
    }

    @Override
    public FuseAccess access() throws IOException {
        return target.choices.access();
    }

    @Override
    public DaemonStatus describe(DaemonStatus status) {
        // The failure is read last, so that whoever sees the driver gone has seen how it ended.
        DaemonStatus more = files == null || closed.isDone()
                ? status
                : status.withDriver(ProcessHandle.current().pid());
        return failure()
                .map(more::withFileSystemError)
                .orElse(more)
                .withLostPages(
                        Optional.ofNullable(server).map(FilesMount::lostPages).orElse(0L));
    }

    @Override
    public long activity() {
        return Optional.ofNullable(server).map(FilesMount::activity).orElse(0L);
    }

    @Override
    public boolean confirmIdle(MountEntry mount) {
        return true;
    }

    /** Linux does not pass sync(1) on to FUSE. */
    @Override
    public void sync() throws IOException {
        Vfs opened = files;
        if (opened != null) {
            opened.sync();
        }
    }

    @Override
    public void awaitEnd() {
        if (files != null) {
            closed.join();
        }
    }

    /** Why it has stopped writing. */
    private Optional<String> failure() {
        return Optional.ofNullable(files)
                .flatMap(Vfs::failure)
                .or(() -> Optional.ofNullable(closeFailure))
                .map(cause -> Failure.of(cause).getMessage());
    }

    private OpenOptions openOptions() throws IOException {
        CallingUser caller = target.caller;
        boolean isRoot = Posix.isRoot();
        List<String> flags = target.choices.flags();
        return new OpenOptions(
                caller.user(),
                caller.group(),
                target.choices.umask(),
                top -> isRoot || isAnothers(top),
                flags.contains("sync") || flags.contains("dirsync"),
                cause -> target.log.accept("the file system is read-only from now on: "
                        + Failure.of(cause).getMessage()),
                LeaderFollowersPool::beforeBlocking,
                InstantSource.system(),
                target.choices.subvolume().map(FilePath::of));
    }

    /** In a vault whose top folder is the caller's, modes mean what they say. On another system's disk, the caller acts as root. */
    private boolean isAnothers(FileStatus top) {
        return top.user() != target.caller.user();
    }

    private Optional<FileTree> openToWrite(OpenOptions options) throws IOException {
        Storage volume = target.volume.plaintext();
        try {
            return Optional.of(((WritableType) type).openToWrite(volume, options, target.warnings));
        } catch (UnsupportedException | CorruptionException reason) {
            boolean repairable =
                    reason instanceof CorruptionException || type.state(volume).hasErrors();
            target.warnOfReadOnly(reason.getMessage()
                    + (repairable ? "; " + target.found.tools().howToRepair() : ""));
            return Optional.empty();
        }
    }

    /** Mounts it, and closes it when it is unmounted. Until then volume.img counts as in use, as under any other driver. */
    private void serve(Vfs opened, boolean writable) throws IOException {
        Platform.Mounting system = Platform.current().mounting();
        ShownVolume volume = target.volume;
        Resources hold = new Resources();
        try {
            hold.add(volume.openings().hold());
            system.pin(volume.file(), hold);
            List<String> options =
                    new ArrayList<>(system.fuseOptionsForFiles(volume.file(), type.name(), target.folder));
            options.addAll(List.of("nosuid", "nodev", writable ? "rw" : "ro"));
            options.addAll(target.fuseFlags());
            // The kernel lets root past the modes by itself, so they can count in root's mount.
            boolean enforcesModes = target.caller.hasPowerOverAllFiles() || !isAnothers(opened.status(opened.root()));
            FilesPolicy policy = new FilesPolicy(
                    target.choices.backend(),
                    target.caller,
                    access(),
                    enforcesModes,
                    target.choices.endsWhenIdle(),
                    volume.plaintext().isRemote());
            FilesMount mounted = new FilesMount(opened, policy, target.folder, options, target.log);
            server = mounted;
            mounted.whenEnded(() -> close(opened, hold));
        } catch (IOException | RuntimeException | Error e) {
            close(opened, hold);
            throw e;
        }
    }

    private void close(Vfs opened, Closeable hold) {
        try (hold) {
            opened.close();
        } catch (IOException | RuntimeException e) {
            closeFailure = e;
            target.log.accept(
                    "the file system could not be closed: " + Failure.of(e).getMessage());
        } finally {
            closed.complete(null);
        }
    }
}
