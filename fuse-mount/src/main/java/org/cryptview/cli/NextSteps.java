package org.cryptview.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.cryptview.filesystem.Blkid;
import org.cryptview.fuse.FuseMount;
import org.cryptview.report.Printable;

/**
 * What to type after {@code mount}, for what is inside.
 *
 * @param rootMayEnter whether FUSE lets root at the file, as a loop device needs
 */
record NextSteps(Path folder, boolean readOnly, boolean rootMayEnter) {
    static String mkfs(Path folder) {
        return "mkfs.ext4 -b 4096 " + Printable.word(folder.resolve(FuseMount.FILE_NAME));
    }

    /** {@code isNew} says that nothing was ever written to the volume. */
    List<String> after(Optional<Content> content, boolean isNew) {
        Path file = folder.resolve(FuseMount.FILE_NAME);
        List<String> lines = new ArrayList<>();
        String words = content.map(Content::toString)
                .or(() -> isNew ? Optional.of("nothing yet") : Blkid.of(file).map(Blkid::toString))
                .orElse("nothing recognisable");
        lines.add(file + " holds " + words + ".");
        if (content.isPresent()) {
            lines.addAll(toOpen(content.get()));
        } else if (isNew && !readOnly) {
            lines.addAll(List.of("To make a file system in it:", "  " + mkfs(folder)));
        }
        lines.addAll(List.of("When you are done:", "  cryptview unmount " + Printable.word(folder)));
        return lines;
    }

    private List<String> toOpen(Content content) {
        String loop = "sudo losetup --find --show" + (readOnly ? " --read-only " : " ");
        if (content.isFileSystem()) {
            return List.of("To reach its files, unmount it, and mount it again with --fs FOLDER.");
        }
        String command;
        if (content == Content.LVM) {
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
