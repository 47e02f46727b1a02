package org.cryptview.source;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.FileKind;
import org.cryptview.os.process.Resources;
import org.cryptview.os.waiting.Polling;
import org.cryptview.storage.Storage;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;
import org.cryptview.user.User;

/** Opens and locks the files that hold containers and headers. */
public final class ContainerFiles {
    private ContainerFiles() {}

    /** Any reason why that is not possible has the exit code for a missing container. */
    public static Storage open(Path path, boolean writable, Resources resources) throws IOException {
        try {
            FileKind kind = FileKind.of(path);
            if (kind == FileKind.MISSING) {
                throw new NoSuchFileException(path.toString());
            }
            if (kind != FileKind.REGULAR && !Platform.current().disks().isDisk(kind)) {
                throw new FileSystemException(path.toString(), null, "it is neither a file nor a disk");
            }
            return Platform.current().disks().open(path, writable, resources);
        } catch (FileSystemException e) {
            boolean readable = writable && Files.isReadable(path) && !Files.isDirectory(path);
            throw new Failure(
                    ExitCode.NO_CONTAINER,
                    "cannot open " + path + (readable ? " for writing: " : ": ") + Failure.reason(e),
                    readable ? "it can still be decrypted, or mounted with --read-only" : null);
        }
    }

    /** Waits until no other key operation, ours or cryptsetup's, is under way, and keeps the next one waiting. */
    public static void lockHeader(Path path, boolean writing, Resources resources, User user) throws IOException {
        Resources lock = resources.add(new Resources());
        IOSupplier<Boolean> locked = () -> {
            lock.close();
            return Platform.current().disks().tryLockHeader(path, writing, lock);
        };
        if (!Polling.until(Duration.ofSeconds(1), locked)) {
            user.tell("cryptview: waiting for another program to finish with the header of " + path);
            Polling.until(locked);
        }
    }

    /**
     * Refuses to write to a file that the same command reads or writes for another purpose.
     *
     * @param others a folder among them is one of key files
     */
    public static void checkApart(Path output, List<Path> others) throws IOException {
        for (Path other : others) {
            boolean bothExist = Files.exists(output) && Files.exists(other);
            boolean same = bothExist
                    ? Files.isSameFile(output, other) && FileKind.of(output) != FileKind.CHARACTER_DEVICE
                    : output.toAbsolutePath()
                            .normalize()
                            .equals(other.toAbsolutePath().normalize());
            if (same) {
                throw new UnsupportedException(
                        "writing to " + output + " would destroy " + other + ", which this command needs too");
            }
            Path folder = output.toAbsolutePath().resolveSibling(".");
            if (Files.isDirectory(other) && Files.exists(folder) && Files.isSameFile(other, folder)) {
                throw new UnsupportedException(
                        output + " is in the folder " + other + ", which this command reads",
                        "in a folder of key files, one more file would change the secret");
            }
        }
    }
}
