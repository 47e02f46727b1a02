package org.cryptview.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.cryptview.fuse.FuseMount;
import org.cryptview.report.Printable;

/**
 * What to type after {@code mount}, for what is inside.
 *
 * @param rootMayEnter whether FUSE lets root at the file, as a loop device needs
 */
record NextSteps(Path folder, boolean readOnly, boolean rootMayEnter) {
    List<String> after(Optional<Content> content) {
        List<String> lines = new ArrayList<>();
        lines.add(folder.resolve(FuseMount.FILE_NAME) + " holds "
                + content.map(Content::toString).orElse("nothing recognisable") + ".");
        if (content.isPresent()) {
            lines.addAll(toOpen(content.get()));
        } else if (!readOnly) {
            lines.addAll(
                    List.of("If the container is new, make a file system in it:", "  mkfs.ext4 -b 4096 " + file()));
        }
        lines.addAll(List.of("When you are done:", "  cryptview unmount " + Printable.word(folder)));
        return lines;
    }

    private List<String> toOpen(Content content) {
        String loop = "sudo losetup --find --show" + (readOnly ? " --read-only " : " ");
        if (!rootMayEnter && content == Content.EXT) {
            return List.of(
                    "To reach its files, mount with --fs next time, or now:",
                    "  mkdir files && fuse2fs -o fakeroot" + (readOnly ? ",ro " : " ") + file() + " files");
        }
        if (!rootMayEnter && content == Content.NTFS) {
            return List.of("To reach its files, mount it again with --fs FOLDER.");
        }
        String command;
        if (content.isFileSystem()) {
            command = "sudo mount -o loop" + (readOnly ? ",ro " : " ") + file() + " /mnt";
        } else if (content == Content.LVM) {
            command = loop + file() + " && sudo vgchange -ay && sudo lvs";
        } else if (content == Content.PARTITION_TABLE) {
            command = "lsblk \"$(" + loop + "--partscan " + file() + ")\"";
        } else {
            return List.of();
        }
        return List.of(
                rootMayEnter
                        ? "To reach its files:"
                        : "To reach its files, mount it again with --allow-root, and then:",
                "  " + command);
    }

    private String file() {
        return Printable.word(folder.resolve(FuseMount.FILE_NAME));
    }
}
