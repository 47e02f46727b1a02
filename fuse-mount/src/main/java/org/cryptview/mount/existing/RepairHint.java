package org.cryptview.mount.existing;

import java.io.IOException;
import java.nio.file.Path;
import org.cryptview.mount.fuse.FuseMount;
import org.cryptview.os.MountEntry;
import org.cryptview.user.PrintableText;

/** Tells how to check a file system that may have lost writes, with the tool that is made for it. */
final class RepairHint {
    private static final String WINDOWS = "open the disk in Windows, and run chkdsk /f there";

    private RepairHint() {}

    /** Looks at a mount that is still there. Beneath a bare device, the type is not known, and ext4 is the likeliest. */
    static String of(ExistingMount mount) throws IOException {
        String type = mount.note()
                .flatMap(DaemonStatus::fileSystemType)
                .orElse(mount.chain().fileSystems().stream()
                        .map(MountEntry::type)
                        .findFirst()
                        .orElse("ext4"));
        Path folder = RuntimeFolder.holds(mount.entry().folder())
                ? Path.of("volume")
                : mount.entry().folder();
        String show =
                "cryptview mount " + PrintableText.word(mount.entry().source()) + " " + PrintableText.word(folder);
        String image = PrintableText.word(folder.resolve(FuseMount.FILE_NAME));
        String how = switch (type) {
            case "ext4", "fuse.ext4" -> "for ext4: " + show + " && e2fsck -f " + image;
            case "ntfs", "ntfs3" -> "for NTFS, " + WINDOWS;
            // All that a dead ntfs-3g or exfat-fuse has left in the mount table.
            case "fuse", "fuseblk" -> "for NTFS or exFAT, " + WINDOWS;
            case "xfs" -> "for XFS: " + show + " && xfs_repair -n -f " + image;
            case "btrfs" -> "for Btrfs: " + show + " && btrfs check " + image;
            default -> "for " + type + ": " + show + " && fsck." + type + " " + image;
        };
        return "check the file system; " + how;
    }
}
