package org.cryptview.files;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalInt;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.container.Locked;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;
import org.cryptview.error.BusyException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.formats.Containers;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.fs.ReadableType;
import org.cryptview.fs.WritableType;
import org.cryptview.fs.claim.ClaimedFile;
import org.cryptview.fs.nio.VolumeFileSystem;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.route.Disk;
import org.cryptview.route.Plaintext;
import org.cryptview.route.Route;
import org.cryptview.storage.Part;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Access;

/**
 * Opens the files in a container, for use with {@link Files}. No mount and no root is needed.
 *
 * <p>Each result is safe for any number of threads. It follows symbolic links within itself, as a chroot does, and checks no
 * permissions. Where the file system keeps owners it has the views "posix" and "owner", whose principals are named by their
 * numbers. Closing it writes all changes to the disk, and fails if one was lost.
 */
public final class ContainerFileSystems {
    private ContainerFileSystems() {}

    /** The same as {@link #open(Path, Secret, FileSystemOptions)} with the default options, and so read-only. */
    public static FileSystem open(Path container, Secret secret) throws IOException {
        return open(container, secret, new FileSystemOptions());
    }

    /**
     * Unlocks a container in a raw file or on a disk. Until the result is closed, which wipes the key, other writers are kept
     * out; and by a writer, readers too. On Linux and macOS that lock ends if this process opens and closes the container's file by itself.
     *
     * @param secret a passphrase, a recovery password or the content of a key file. It stays the caller's to close.
     * @throws WrongSecretException if it does not fit
     * @throws BusyException if another program is in the way
     * @throws UnsupportedException if the container or its file system is of no known kind, or cannot be written to
     */
    public static FileSystem open(Path container, Secret secret, FileSystemOptions options) throws IOException {
        ClaimedFile file = ClaimedFile.claim(container, options.writable);
        return closingOnFailure(file, () -> {
            Plaintext plaintext = unlock(container.toString(), file.storage(), secret, options);
            Closeable beneath = () -> {
                try (file) {
                    syncAndClose(plaintext);
                }
            };
            return closingOnFailure(plaintext::close, () -> open(plaintext, options, beneath));
        });
    }

    /**
     * Opens the files in a plaintext, or in an image that is not encrypted. The storage stays the caller's to close, and to keep
     * other writers from. The options that are about a container have no effect.
     */
    public static FileSystem open(Storage volume, FileSystemOptions options) throws IOException {
        Part part = partOf(new Disk("the volume", volume), options);
        checkWritable(part.readOnlyReason(), options);
        return open(part.on(volume), options, () -> {});
    }

    private static Plaintext unlock(String name, Storage file, Secret secret, FileSystemOptions options)
            throws IOException {
        Disk disk = new Disk(name, file);
        Part part = options.partition.isPresent()
                ? disk.named(options.partition.get())
                : options.veraCrypt.isPresent() ? disk.randomLooking() : disk.container();
        disk.checkRaid(part).ifPresent(options.warnings);
        Storage data = part.on(file);
        Locked locked = options.veraCrypt.isPresent()
                ? Containers.tcrypt(
                        options.veraCrypt.get().systemStart().isPresent() ? file : data, data, options.veraCrypt.get())
                : Locked.of(Containers.open(data));
        try (Unlocked unlocked = locked.unlock(secret, OptionalInt.empty(), options.stretcher)) {
            Secret key = unlocked.key().secret();
            Route route = Route.to(file, part, unlocked.container().layout(key));
            try (Plaintext whole = route.open(file, key, Access.READ_ONLY)) {
                route = route.into(partOf(new Disk("the plaintext of " + name, whole), options));
            }
            checkWritable(route.layout().readOnlyReason(), options);
            return route.open(
                    file,
                    key,
                    options.writable ? Access.READ_WRITE : Access.READ_ONLY,
                    options.discards,
                    Accelerator.NONE);
        }
    }

    private static Part partOf(Disk disk, FileSystemOptions options) throws IOException {
        return options.inside.isPresent() ? disk.named(options.inside.get()) : disk.fileSystem();
    }

    private static void checkWritable(Optional<String> obstacle, FileSystemOptions options)
            throws UnsupportedException {
        if (options.writable && obstacle.isPresent()) {
            throw new UnsupportedException("the volume can only be read: " + obstacle.get());
        }
    }

    private static FileSystem open(Storage volume, FileSystemOptions options, Closeable beneath) throws IOException {
        OpenOptions asRoot = OpenOptions.AS_ROOT
                .shownAs(0, 0, VolumeFileSystem.UMASK)
                .withSubvolume(options.subvolume.map(FilePath::of));
        if (options.subvolume.isPresent()
                && !FileSystemTypes.readerFor(volume, warning -> {}).hasSubvolumes()) {
            throw new UnsupportedException("the file system has no subvolumes");
        }
        if (options.writable) {
            WritableType type = FileSystemTypes.writerFor(volume);
            type.recover(volume);
            return VolumeFileSystem.of(new Vfs(type.openToWrite(volume, asRoot, options.warnings)), type, beneath);
        }
        ReadableType type = FileSystemTypes.readerFor(volume, options.warnings);
        return VolumeFileSystem.of(new Vfs(type.openToRead(volume, asRoot, options.warnings)), type, beneath);
    }

    private static void syncAndClose(Plaintext plaintext) throws IOException {
        try (plaintext) {
            if (plaintext.isWritable()) {
                plaintext.sync();
            }
        } catch (UncheckedIOException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    private static FileSystem closingOnFailure(Closeable resource, IOSupplier<FileSystem> opening) throws IOException {
        try {
            return opening.get();
        } catch (IOException | RuntimeException | Error e) {
            try (resource) {
                throw e;
            }
        }
    }
}
