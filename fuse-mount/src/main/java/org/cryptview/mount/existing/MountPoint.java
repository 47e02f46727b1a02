package org.cryptview.mount.existing;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.cryptview.error.BusyException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.posix.FileKind;
import org.cryptview.os.posix.Posix;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.user.PrintableText;

/** A folder to mount on. One that had to be made is removed again unless the mount succeeds. */
public final class MountPoint implements Closeable {
    private final Path path;
    private boolean toRemove;

    private MountPoint(Path path) {
        this.path = path;
    }

    /** Checks that a mount there would hide nothing. A mount of ours whose daemon or driver has died is cleared away. */
    public static MountPoint check(Path folder, Optional<Path> container, Consumer<String> warnings)
            throws IOException {
        Path path = MountTable.resolve(folder);
        Optional<ExistingMount> present = MountTable.showing(path);
        if (present.isPresent()
                && !List.of(MountState.STALE, MountState.BROKEN)
                        .contains(present.get().state())) {
            throw new BusyException(
                    present.get().entry().source() + " is mounted at " + folder + " already",
                    "to end that: cryptview unmount " + PrintableText.word(folder));
        }
        if (present.isPresent()) {
            new UnmountClient(step -> {}, warnings)
                    .unmount(present.get())
                    .ifPresent(
                            loss -> warnings.accept("an earlier mount at " + folder + " is now " + loss.getMessage()));
        }
        if (container.filter(file -> file.startsWith(path)).isPresent()) {
            throw new UnsupportedException("a mount at " + folder + " would hide the container itself");
        }
        FileKind kind = FileKind.of(path);
        if (kind != FileKind.MISSING && !(kind == FileKind.FOLDER && isEmpty(path))) {
            throw new UnsupportedException("cannot mount at " + folder + ": it is not an empty folder");
        }
        if (kind == FileKind.MISSING && !Files.isWritable(path.resolveSibling("."))) {
            throw new UnsupportedException("cannot create " + folder + ": the folder above is missing or not writable");
        }
        if (kind == FileKind.FOLDER && !Files.isWritable(path) && !Posix.isRoot()) {
            throw new UnsupportedException("cannot mount at " + folder + ": you may not write to that folder");
        }
        return new MountPoint(path);
    }

    /** The same for a second folder, which must be apart from this one. */
    public MountPoint checkBeside(Path folder, Optional<Path> container, Consumer<String> warnings) throws IOException {
        Path other = MountTable.resolve(folder);
        if (other.startsWith(path) || path.startsWith(other)) {
            throw new UnsupportedException("the two folders to mount on must be apart, with neither inside the other");
        }
        return check(folder, container, warnings);
    }

    private static boolean isEmpty(Path folder) throws IOException {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.findAny().isEmpty();
        }
    }

    /** Absolute, and without symbolic links. */
    public Path path() {
        return path;
    }

    public void create() throws IOException {
        if (!Files.exists(path)) {
            Files.createDirectory(path, PrivateFiles.FOLDER);
            toRemove = true;
        }
    }

    public void keep() {
        toRemove = false;
    }

    @Override
    public void close() throws IOException {
        if (toRemove) {
            Files.delete(path);
        }
    }
}
