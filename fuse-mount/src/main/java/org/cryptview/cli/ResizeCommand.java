package org.cryptview.cli;

import java.io.IOException;
import java.util.Optional;
import org.cryptview.cli.option.DiscardsOption;
import org.cryptview.cli.option.SizeOptions;
import org.cryptview.cli.option.Takes;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.process.Resources;
import org.cryptview.task.resize.ContainerResize;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "resize",
        header = "Grow a LUKS container in a file, and the ext4 or NTFS in it.",
        description = "The container must be closed. If this is interrupted, run it again.",
        footer = {"  cryptview resize vault.luks --size 2G", "  cryptview resize vault.luks --size +64M"})
@Takes(
        value = ContainerOperation.GROW,
        unused = {"--partition", "--start", "--follow-backing-files"})
final class ResizeCommand extends AbstractContainerCommand {
    @Option(
            names = "--size",
            paramLabel = "[+]SIZE",
            description = SizeOptions.SIZE_HELP + " With +, that much more than now.")
    private ContainerResize.@Nullable NewSize size;

    @Option(names = "--preallocate", description = SizeOptions.PREALLOCATE_HELP)
    private boolean preallocate;

    @Mixin
    private DiscardsOption discards;

    @Override
    void run(Resources resources) throws IOException {
        ContainerResize.NewSize wanted = Optional.ofNullable(size)
                .orElseThrow(() -> new UnsupportedException("the new size is missing", "add --size, as in --size 2G"));
        new ContainerResize(request(), discards.given(), resources).to(wanted, preallocate);
    }
}
