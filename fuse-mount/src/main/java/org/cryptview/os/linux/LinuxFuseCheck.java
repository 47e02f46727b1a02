package org.cryptview.os.linux;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.SupportedProcessors;
import org.cryptview.os.posix.Posix;
import org.cryptview.os.process.Programs;
import org.cryptview.user.Failure;
import org.cryptview.user.PrintableText;

/** Finds out beforehand why a FUSE mount would fail, since libfuse only says that it did. */
final class LinuxFuseCheck {
    private static final Path DEVICE = Path.of("/dev/fuse");
    private static final Path SETTINGS = Path.of("/etc/fuse.conf");

    /** fusermount reads it. A system makes the link when it boots, so a chroot may lack it. */
    private static final Path MOUNT_TABLE = Path.of("/etc/mtab");

    private LinuxFuseCheck() {}

    static void check(FuseAccess sharing) throws IOException {
        SupportedProcessors.checkCanMount();
        checkDevice();
        if (!ProcFiles.mayEverMount()) {
            throw new UnsupportedException(
                    "cannot mount: this process lacks the capability CAP_SYS_ADMIN",
                    (isInContainer()
                                    ? "in Docker, add --cap-add SYS_ADMIN"
                                    : "run it outside the sandbox or service that takes that away")
                            + "; 'cryptview decrypt' works without it");
        }
        if (Posix.isRoot()) {
            return;
        }
        checkMountHelper();
        if (!Files.exists(MOUNT_TABLE)) {
            throw new UnsupportedException(
                    "there is no " + MOUNT_TABLE + ", without which an ordinary user could not unmount",
                    "as root, run: ln -s /proc/self/mounts " + MOUNT_TABLE);
        }
        if (sharing != FuseAccess.OWNER && !usersMayShare()) {
            throw new UnsupportedException(
                    "--allow-root and --allow-other are not enabled for ordinary users",
                    "as root, add the line 'user_allow_other' to " + SETTINGS);
        }
    }

    /** libfuse 2 knows the program by its old name alone, though the new one does the same job. */
    private static void checkMountHelper() throws UnsupportedException {
        if (Programs.find("fusermount").isEmpty()) {
            Path newer = Programs.find(helper()).orElseThrow();
            throw new UnsupportedException(
                    "an ordinary user needs fusermount to mount, and only fusermount3 is installed",
                    "install the package fuse or fuse2; or as root, run: ln -s " + PrintableText.word(newer)
                            + " /usr/bin/fusermount");
        }
    }

    /** The set-user-ID program that unmounts for an ordinary user. Either version can. */
    static String helper() throws UnsupportedException {
        return Stream.of("fusermount3", "fusermount")
                .filter(name -> Programs.find(name).isPresent())
                .findFirst()
                .orElseThrow(() -> new UnsupportedException(
                        "an ordinary user needs fusermount to mount, and it is not installed",
                        "install the package fuse3"));
    }

    private static void checkDevice() throws UnsupportedException {
        try {
            FileChannel.open(DEVICE, READ, WRITE).close();
        } catch (IOException e) {
            throw new UnsupportedException(
                    "cannot open " + DEVICE + ": " + Failure.reason(e),
                    e instanceof AccessDeniedException
                            ? "it must be open to all, as after 'chmod 666 /dev/fuse'"
                            : isInContainer() ? "in Docker, add --device /dev/fuse" : "as root, run: modprobe fuse");
        }
    }

    private static boolean isInContainer() {
        return MountRestrictions.ofThisProcess().isInContainer();
    }

    /** Where only root may read the settings, fusermount is left to judge. */
    private static boolean usersMayShare() throws IOException {
        if (!Files.isReadable(SETTINGS)) {
            return Files.exists(SETTINGS);
        }
        return Files.readAllLines(SETTINGS, ISO_8859_1).stream()
                .anyMatch(line -> line.matches("\\s*user_allow_other\\s*(#.*)?"));
    }
}
