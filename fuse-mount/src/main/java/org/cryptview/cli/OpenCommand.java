package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.mount.existing.FstabMounts;
import org.cryptview.mount.existing.RuntimeFolder;
import org.cryptview.os.SupportedProcessors;
import org.cryptview.os.process.Resources;
import org.cryptview.user.PrintableText;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "open",
        header = "Show the files in a container at DIR.",
        description =
                "Without root, cryptview serves ext2, ext3, ext4, FAT and exFAT by itself, and NTFS, Btrfs and XFS read-only. Unmounting DIR in any way closes the container.",
        footer = "  cryptview open vault.luks vault")
final class OpenCommand extends AbstractMountCommand {
    @Parameters(index = "1", paramLabel = "DIR", description = "An empty folder. It is made if it is missing.")
    private Path folder;

    /** Only a call from mount(8) has this, for a line of fstab. */
    @Option(names = "--remount", hidden = true)
    private boolean remount;

    @Override
    void run(Resources resources) throws IOException {
        SupportedProcessors.checkCanMount();
        if (remount) {
            FstabMounts.remount(folder, remountFlags());
            return;
        }
        if (forFstab && FstabMounts.isOpen(name, folder)) {
            return;
        }
        mount(
                RuntimeFolder.next(),
                Optional.of(folder),
                /* withFiles= */ true,
                result -> List.of("When you are done: cryptview close " + PrintableText.word(folder)),
                resources);
    }
}
