package org.cryptview.filesystem;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fuse.FuseMount;
import org.cryptview.mounts.Mounts;
import org.cryptview.platform.MountEntry;
import org.cryptview.system.Programs;
import org.cryptview.system.Waiting;

/** The programs that mount a file system through FUSE, and so need neither root nor a block device. */
public final class FileSystemDriver {
    /** Each is also the name of its package. */
    private static final Map<Content, String> PROGRAMS = Map.of(Content.EXT, "fuse2fs", Content.NTFS, "ntfs-3g");

    private static final int SET_USER_ID = 0x800;

    private FileSystemDriver() {}

    public static boolean isInstalledFor(Content content) {
        return program(content).isPresent();
    }

    public static boolean runsAsRootFor(Content content) throws IOException {
        Optional<Path> program = program(content);
        return program.isPresent() && ((int) Files.getAttribute(program.get(), "unix:mode") & SET_USER_ID) != 0;
    }

    private static Optional<Path> program(Content content) {
        return Optional.ofNullable(PROGRAMS.get(content)).flatMap(Programs::find);
    }

    /** For when the system's own mount has failed. */
    public static String hintFor(Content content, boolean readOnly) {
        if (content == Content.NTFS && !isInstalledFor(content)) {
            return "install the package ntfs-3g";
        }
        return "mount without --fs, and check the file system"
                + (readOnly ? "; its journal may need to be replayed" : "");
    }

    /** Returns the driver's process ID, once the mount is there. */
    @SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for a line in the log.
    public static long start(Content content, Path file, Path folder, boolean readOnly, Consumer<String> log)
            throws IOException {
        String program = PROGRAMS.get(content);
        if (program == null) {
            throw new UnsupportedException(
                    "only root, with a loop device, can mount " + content,
                    "without one, --fs takes ext2, ext3, ext4 and NTFS");
        }
        if (!isInstalledFor(content)) {
            throw new UnsupportedException(
                    "without a loop device, mounting " + content + " takes " + program,
                    "install the package " + program);
        }
        Optional<MountEntry> before = Mounts.topEntry(folder);
        Process process = command(content, file, folder, readOnly)
                .redirectErrorStream(true)
                .start();
        CompletableFuture<String> said = Programs.collect(process.getInputStream());
        Waiting.until(() -> !process.isAlive() || !Mounts.topEntry(folder).equals(before));
        if (Mounts.topEntry(folder).equals(before)) {
            throw new IOException(program + " could not mount the file system: " + said.join());
        }
        said.thenAccept(text -> log.accept(program + " has ended" + (text.isEmpty() ? "" : ": " + text)));
        return process.pid();
    }

    /** They stay in the foreground, since they write their last data after the unmount, and must be waited for. */
    private static ProcessBuilder command(Content content, Path file, Path folder, boolean readOnly)
            throws IOException {
        String options = "nosuid,nodev" + (readOnly ? ",ro" : "");
        if (content == Content.NTFS) {
            return Programs.builder(List.of(
                    "ntfs-3g", "-o", options + ",no_detach,no_def_opts,silent", file.toString(), folder.toString()));
        }
        // fuse2fs takes what follows a comma or a question mark in the image's name for options.
        String name = file.toString().matches("(?s).*[,?\\\\].*") ? FuseMount.FILE_NAME : file.toString();
        return Programs.builder(List.of("fuse2fs", name, folder.toString(), "-f", "-o", options + ",fakeroot"))
                .directory(file.resolveSibling(".").toFile());
    }
}
