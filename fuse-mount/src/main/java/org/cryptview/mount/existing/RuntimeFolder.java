package org.cryptview.mount.existing;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.Posix;
import org.cryptview.os.posix.PrivateFiles;

/** Where volume.img is kept when the user has named only a folder for the files. */
public final class RuntimeFolder {
    private static final String PREFIX = "volume-";
    private static final int PRIVATE_FOLDER = 0x41c0;

    private RuntimeFolder() {}

    /** A name for one mount, in a folder that is this user's alone. The mount's own folder is not made yet. */
    public static Path next() throws IOException {
        int user = Posix.libc().geteuid();
        Path base = baseFor(user);
        try {
            Files.createDirectory(base, PrivateFiles.FOLDER);
        } catch (FileAlreadyExistsException e) {
            if (!isPrivate(base, user)) {
                throw new UnsupportedException(
                        base + " is not a folder of yours alone", "point XDG_RUNTIME_DIR at one that is");
            }
        }
        return base.toRealPath().resolve(PREFIX + HexFormat.of().toHexDigits(new SecureRandom().nextInt()));
    }

    /** Where {@code run} has the files of the mount in such a folder. */
    public static Path filesBeside(Path folder) {
        return folder.resolveSibling(folder.getFileName().toString().replace(PREFIX, "files-"));
    }

    /** Whether a mount's folder was made here, for that mount alone. */
    public static boolean holds(Path folder) {
        return folder.toString().matches("(?s).*/cryptview(-[0-9]+)?/" + PREFIX + "\\p{XDigit}{8}");
    }

    /** Removes the empty folders of a mount that has ended, if they were made for that mount. */
    public static void tidy(Path folder) {
        if (holds(folder)) {
            folder.toFile().delete();
            filesBeside(folder).toFile().delete();
        }
    }

    /** Under sudo, the variable may still name the caller's folder. */
    private static Path baseFor(int user) throws IOException {
        Path runtime = Path.of(requireNonNullElse(System.getenv("XDG_RUNTIME_DIR"), ""));
        if (runtime.isAbsolute() && isPrivate(runtime, user) && mayMountBelow(runtime)) {
            return runtime.resolve("cryptview");
        }
        // /tmp may be mounted over, or cleaned, after a mount at boot.
        if (user == 0 && Files.isWritable(Path.of("/run"))) {
            return Path.of("/run/cryptview");
        }
        Path temporary = Path.of(System.getProperty("java.io.tmpdir")).toAbsolutePath();
        return (mayMountBelow(temporary) ? temporary : Path.of("/tmp")).resolve("cryptview-" + user);
    }

    /** A mount's folder is two levels down. */
    private static boolean mayMountBelow(Path folder) throws IOException {
        return Platform.current()
                .mounting()
                .allowsFuseAt(MountTable.resolve(folder).resolve("cryptview/" + PREFIX));
    }

    private static boolean isPrivate(Path folder, int user) {
        try {
            return (int) Files.getAttribute(folder, "unix:uid", LinkOption.NOFOLLOW_LINKS) == user
                    && (int) Files.getAttribute(folder, "unix:mode", LinkOption.NOFOLLOW_LINKS) == PRIVATE_FOLDER;
        } catch (IOException missing) {
            return false;
        }
    }
}
