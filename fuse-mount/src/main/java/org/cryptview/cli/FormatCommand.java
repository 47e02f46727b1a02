package org.cryptview.cli;

import java.io.IOException;
import org.cryptview.cli.option.CreationOptions;
import org.cryptview.cli.option.SizeOptions;
import org.cryptview.cli.option.Takes;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.DataGeometry;
import org.cryptview.encryption.NewContainerRequest;
import org.cryptview.os.process.Resources;
import org.cryptview.task.create.ContainerBuilder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "format",
        header = "Make a new, empty container, by default LUKS2.",
        description = "Only the header is written, but a VeraCrypt volume, or one with --integrity, is filled."
                + " The plaintext is noise until a file system is made in it."
                + " Without --size, the file or disk is filled.",
        footer = "  cryptview format disk.luks --size 64M")
@Takes(
        value = ContainerOperation.CREATE,
        unused = {"--tries", "--no-kdf-limit"})
final class FormatCommand extends AbstractContainerCommand {
    @Mixin
    private SizeOptions size;

    @Mixin
    private CreationOptions options;

    @Override
    void run(Resources resources) throws IOException {
        int largestSector = DataGeometry.LARGEST_LINUX_SECTOR;
        NewContainerRequest creation = options.request(request());
        ContainerBuilder builder = new ContainerBuilder(
                creation,
                creation.container().sourcePartForNew(),
                size.size(),
                /* keepingData= */ true,
                largestSector,
                resources);
        builder.prepare(size.preallocate(), resources);
        builder.finish();
    }
}
