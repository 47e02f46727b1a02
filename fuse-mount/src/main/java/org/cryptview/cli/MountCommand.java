package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.mount.daemon.MountStarter;
import org.cryptview.os.SupportedProcessors;
import org.cryptview.os.process.Resources;
import org.cryptview.user.PrintableText;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "mount",
        header = "Show a container's plaintext as DIR/volume.img.",
        description = "Returns once the file can be read.",
        footer = "  cryptview mount disk.luks volume --fs files")
final class MountCommand extends AbstractMountCommand {
    @Parameters(index = "1", paramLabel = "DIR", description = "An empty folder. It is made if it is missing.")
    private Path folder;

    @Option(
            names = "--fs",
            paramLabel = "DIR2",
            description =
                    "Also mount the file system inside at DIR2. Without root, cryptview serves ext2, ext3, ext4, FAT and exFAT, and NTFS, Btrfs and XFS read-only.")
    private @Nullable Path filesFolder;

    @Override
    void run(Resources resources) throws IOException {
        SupportedProcessors.checkCanMount();
        mount(folder, Optional.ofNullable(filesFolder), /* withFiles= */ false, this::advice, resources);
    }

    private List<String> advice(MountStarter.Result result) {
        return filesFolder != null || result.device().isPresent()
                ? List.of("When you are done: cryptview unmount " + PrintableText.word(folder))
                : new MountAdvice(folder, result.readOnly()).after(result.content(), result.isNew());
    }
}
