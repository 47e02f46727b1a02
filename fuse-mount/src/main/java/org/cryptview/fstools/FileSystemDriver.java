package org.cryptview.fstools;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.process.Programs;

/**
 * A way to mount a file system.
 *
 * @param serves the file system's type
 * @param name the kernel's for it, or a program
 * @param from the package that has the program
 * @param skipLog the option that opens an unclean file system without a write
 * @param options those that it always gets; SOURCE stands for what is mounted
 */
public record FileSystemDriver(
        String serves, String name, Needs needs, String from, boolean writes, String skipLog, String options) {
    /** For each file system, the first driver that is there is the only one to be tried. */
    private static final List<FileSystemDriver> TABLE = List.of(
            new FileSystemDriver("ext4", "ext4", Needs.KERNEL, "", true, "noload", ""),
            new FileSystemDriver("ext4", "builtin", Needs.DAEMON, "the built-in driver", true, "", ""),
            new FileSystemDriver("ext4", "fuse2fs", Needs.FUSE, "fuse2fs", true, "norecovery", "fakeroot"),
            // A copy has the UUID of its original, which may be mounted. Our lock keeps the same one from being so
            // twice.
            new FileSystemDriver("xfs", "xfs", Needs.KERNEL, "", true, "norecovery", "nouuid"),
            new FileSystemDriver("btrfs", "btrfs", Needs.KERNEL, "", true, "rescue=nologreplay", ""),
            new FileSystemDriver(
                    "ntfs",
                    "ntfs-3g",
                    Needs.FUSE,
                    "ntfs-3g",
                    true,
                    "",
                    "no_detach,no_def_opts,silent,windows_names,big_writes"),
            new FileSystemDriver("ntfs", "ntfs3", Needs.KERNEL, "", true, "", ""),
            new FileSystemDriver("vfat", "vfat", Needs.KERNEL, "", true, "", ""),
            // fusefat's own manual calls its writing experimental.
            new FileSystemDriver("vfat", "fusefat", Needs.FUSE, "fusefat", false, "", "fsname=SOURCE"),
            new FileSystemDriver("exfat", "exfat", Needs.KERNEL, "", true, "", ""),
            new FileSystemDriver("exfat", "mount.exfat-fuse", Needs.FUSE_AND_DEVICE, "exfat-fuse", true, "", ""),
            new FileSystemDriver("squashfs", "squashfs", Needs.KERNEL, "", false, "", ""),
            new FileSystemDriver("squashfs", "squashfuse", Needs.FUSE, "squashfuse", false, "", "fsname=SOURCE"));

    /** What it takes to use a driver. */
    public enum Needs {
        /** A block device, and a kernel that has the driver. */
        KERNEL,
        /** libext2fs, with which the daemon itself serves. */
        DAEMON,
        /** The program alone. */
        FUSE,
        /** The program, and a block device. */
        FUSE_AND_DEVICE
    }

    /** What the table does not have, the kernel may. */
    public static List<FileSystemDriver> serving(String type) {
        List<FileSystemDriver> listed =
                TABLE.stream().filter(driver -> driver.serves.equals(type)).toList();
        return listed.isEmpty() ? List.of(new FileSystemDriver(type, type, Needs.KERNEL, "", true, "", "")) : listed;
    }

    /** The names that --driver takes. */
    public static List<String> choices() {
        return TABLE.stream().map(FileSystemDriver::choice).distinct().toList();
    }

    public static boolean anyNeedsDevice(String choice) {
        return TABLE.stream().anyMatch(driver -> driver.choice().equals(choice) && driver.needsDevice());
    }

    public String choice() {
        return needs == Needs.KERNEL ? "kernel" : needs == Needs.DAEMON ? name : from;
    }

    /** Whether it is made for a disk's cache: it writes in scraps, and syncs when it is asked to. */
    public boolean expectsWriteCache() {
        return name.equals("ntfs-3g");
    }

    public boolean needsDevice() {
        return needs == Needs.KERNEL || needs == Needs.FUSE_AND_DEVICE;
    }

    /** What keeps this driver from being tried. Whether the kernel has one shows only when it is asked. */
    public Optional<String> missing(boolean hasDevice) {
        if (needs == Needs.DAEMON) {
            try {
                Ext2Filsys.load();
                return Optional.empty();
            } catch (UnsupportedException e) {
                return Optional.of(e.getMessage() + " (it comes with the package e2fsprogs)");
            }
        }
        if (needsDevice() && !hasDevice) {
            return Optional.of(this + " needs root and a loop device");
        }
        return needs != Needs.KERNEL && Programs.find(name).isEmpty()
                ? Optional.of("the package " + from + " is not installed")
                : Optional.empty();
    }

    /** The mount options from the table, and those that this mount needs. */
    public List<String> options(
            String source, FoundFileSystem found, boolean readOnly, CallingUser caller, FileSystemChoices choices)
            throws IOException {
        List<String> all = new ArrayList<>(List.of(
                options.replace("SOURCE", source.replace("\\", "\\\\").replace(",", "\\,")),
                readOnly && found.unclean() ? skipLog : ""));
        // Before Linux 6.2, ntfs3 refuses the option.
        if (name.equals("ntfs3") && !System.getProperty("os.version").matches("(5|6\\.[01])\\b.*")) {
            all.add("windows_names");
        }
        if (found.isOwnerless()) {
            all.add("uid=" + caller.user() + ",gid=" + caller.group() + ",umask="
                    + (choices.sharing() == FuseAccess.EVERYONE ? "022" : "077"));
        }
        if (needs == Needs.FUSE) {
            all.addAll(choices.backend().fuseOptions());
            all.add(
                    switch (access(choices, caller)) {
                        case OWNER -> "";
                        // libfuse refuses the requests of others, but the kernel would answer some from its cache.
                        case ROOT -> "allow_root,entry_timeout=0,attr_timeout=0";
                        case EVERYONE -> "allow_other,default_permissions";
                    });
        }
        return all.stream().filter(option -> !option.isEmpty()).toList();
    }

    /** Whom its mount lets in. Under sudo, a program takes root for the owner, so it must let in everyone for the caller's sake. */
    public FuseAccess access(FileSystemChoices choices, CallingUser caller) throws IOException {
        return needsDevice() || (needs == Needs.FUSE && caller.throughSudo()) ? FuseAccess.EVERYONE : choices.access();
    }

    @Override
    public String toString() {
        return needs == Needs.KERNEL ? "the kernel's driver" : from;
    }
}
