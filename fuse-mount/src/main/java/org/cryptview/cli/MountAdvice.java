package org.cryptview.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.cryptview.fstools.Blkid;
import org.cryptview.mount.daemon.MountStarter;
import org.cryptview.mount.fuse.volume.VolumeMount;
import org.cryptview.user.PrintableText;

/** What to type after {@code mount}, for what is inside. */
record MountAdvice(Path folder, boolean readOnly) {
    /** {@code isNew} says that nothing was ever written to the volume. */
    List<String> after(Optional<Content> content, boolean isNew) {
        Path file = folder.resolve(VolumeMount.FILE_NAME);
        List<String> lines = new ArrayList<>();
        String words = content.map(Content::toString)
                .or(() -> isNew ? Optional.of("nothing yet") : Blkid.of(file).map(Blkid::toString))
                .orElse("nothing recognisable");
        lines.add(file + " holds " + words + ".");
        if (content.isPresent()) {
            lines.addAll(toOpen(content.get()));
        } else if (isNew && !readOnly) {
            lines.addAll(List.of("To make a file system in it:", "  " + MountStarter.mkfs(folder)));
        }
        lines.addAll(List.of("When you are done:", "  cryptview unmount " + PrintableText.word(folder)));
        return lines;
    }

    private static List<String> toOpen(Content content) {
        if (content == Content.LVM || content == Content.PARTITION_TABLE) {
            return List.of(
                    "To reach the files in it, unmount it, and mount it again with --fs FOLDER.",
                    "If it has several file systems, that lists them, and --inside NAME chooses one.");
        }
        return content.isFileSystem()
                ? List.of("To reach its files, unmount it, and mount it again with --fs FOLDER.")
                : List.of();
    }
}
