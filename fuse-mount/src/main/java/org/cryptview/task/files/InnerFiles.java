package org.cryptview.task.files;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.FileSystemType;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.fs.ReadableType;
import org.cryptview.fs.WritableType;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.fstools.BuiltInDriver;
import org.cryptview.fstools.FileSystemTools;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.mount.daemon.TemporaryMount;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.process.Resources;
import org.cryptview.os.process.StopSignal;
import org.cryptview.route.Plaintext;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;
import org.cryptview.user.User;

/** The files in a plaintext, open for a command. Where the file system keeps no owners, all are the caller's alone.
 *
 * @param stop completes when the user asks a writer to stop. It then closes the file system cleanly.
 */
public record InnerFiles(Vfs files, FileSystemType type, CompletableFuture<Void> stop) {
    /** Under this name a new file waits until it is whole, where it cannot be without one. */
    public static final FileName TEMPORARY = FileName.of(".cryptview-put");

    private static final int PRIVATE_UMASK = 0b000_111_111;

    public boolean hasOwners() {
        return type.hasOwners();
    }

    /** To be called where the work may end. */
    public void checkNotInterrupted() throws Failure {
        if (stop.isDone()) {
            throw new Failure("interrupted; each file in the container is whole, old or new", null);
        }
    }

    /** Loads what the drivers need, on another core, while the command line is parsed and the container unlocked. */
    public static void prepareDrivers() {
        Thread loader = new Thread(() -> {
            for (FileSystemType type : FileSystemTypes.ALL) {
                try {
                    if (type instanceof ReadableType readable) {
                        readable.checkDriver();
                    }
                } catch (UnsupportedException missing) {
                    // That is told if the driver turns out to be needed.
                }
            }
        });
        loader.setDaemon(true);
        loader.start();
    }

    /** A failure to read the volume counts as damage, so that a command goes on with other files. */
    public static InnerFiles toRead(Storage volume, Optional<String> subvolume, User user, Resources resources)
            throws IOException {
        ReadableType type = FileSystemTypes.readerFor(volume, user::warn);
        if (subvolume.isPresent() && !type.hasSubvolumes()) {
            throw KnownFileSystems.hasNoSubvolumes(type.signature().toString());
        }
        OpenOptions options = options().withSubvolume(subvolume.map(FilePath::of));
        return new InnerFiles(
                resources.add(new Vfs(type.openToRead(failingAsDamage(volume), options, user::warn))),
                type,
                new CompletableFuture<>());
    }

    /** Recovers the file system if a crash has left it, does some work in it, and returns once that is on the disk. */
    public static void change(Plaintext volume, String container, User user, IOConsumer<InnerFiles> work)
            throws IOException {
        volume.replayJournal();
        WritableType type = FileSystemTypes.writerFor(volume);
        type.checkDriver();
        FileSystemTools tools = KnownFileSystems.toolsFor(type);
        try (Resources checking = new Resources()) {
            IOSupplier<Path> file = () -> new TemporaryMount(user).show(volume, container, checking);
            Optional<String> obstacle = tools.prepareToWrite(new BuiltInDriver(type), volume, file, user::warn);
            if (obstacle.isPresent()) {
                throw new UnsupportedException("cannot write to " + container + ": " + obstacle.get());
            }
        }
        try (StopSignal signal = new StopSignal();
                Resources resources = new Resources()) {
            resources.add(volume::sync);
            change(
                    type,
                    volume,
                    InstantSource.system(),
                    user,
                    inner -> work.accept(new InnerFiles(inner.files(), type, signal.arrival())));
        } catch (CorruptionException | UnsupportedException e) {
            throw e instanceof CorruptionException || type.state(volume).hasErrors()
                    ? new Failure(Failure.reason(e), tools.howToRepair())
                    : e;
        }
    }

    /** The same for a file system that needs no recovery. */
    public static void change(
            WritableType type, Storage volume, InstantSource clock, User user, IOConsumer<InnerFiles> work)
            throws IOException {
        Vfs files = new Vfs(type.openToWrite(volume, options().withClock(clock), user::warn));
        try (files) {
            work.accept(new InnerFiles(files, type, new CompletableFuture<>()));
        } catch (IOException e) {
            // After a commit has failed in the background, all that an operation says is "read-only".
            checkNotStopped(files);
            throw e;
        }
        checkNotStopped(files);
    }

    private static void checkNotStopped(Vfs files) throws IOException {
        if (files.failure().isPresent()) {
            throw files.failure().get() instanceof IOException cause
                    ? cause
                    : Failure.of(files.failure().get());
        }
    }

    static OpenOptions options() throws UnsupportedException {
        CallingUser caller = CallingUser.current();
        return OpenOptions.AS_ROOT.shownAs(caller.user(), caller.group(), PRIVATE_UMASK);
    }

    static Storage failingAsDamage(Storage volume) {
        return new ForwardingStorage(volume) {
            @Override
            public void read(long position, ByteBuffer target) throws IOException {
                try {
                    super.read(position, target);
                } catch (IOException e) {
                    throw new DamagedException("cannot read the file system: " + Failure.reason(e));
                }
            }
        };
    }
}
