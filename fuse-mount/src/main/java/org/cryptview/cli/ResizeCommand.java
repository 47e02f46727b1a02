package org.cryptview.cli;

import java.io.IOException;
import org.cryptview.cli.option.DiscardsOption;
import org.cryptview.cli.option.ResizeOptions;
import org.cryptview.cli.option.Takes;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.ContainerOperation;
import org.cryptview.os.posix.Resources;
import org.cryptview.task.resize.ContainerResize;
import org.cryptview.task.resize.NewSize;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code cryptview resize}. */
@Command(
        name = "resize",
        header = "Grow a LUKS container in a file, and the ext4 or NTFS in it.",
        description = "The container must be closed. If this is interrupted, run it again.",
        footer = {"  cryptview resize vault.luks --size 2G", "  cryptview resize vault.luks --size +64M"})
@Takes(
        value = ContainerOperation.GROW,
        unused = {"--partition", "--start", "--follow-backing-files"})
final class ResizeCommand extends ContainerCommand {
    @Mixin
    private ResizeOptions size;

    @Mixin
    private DiscardsOption discards;

    @Override
    void run(Resources resources) throws IOException {
        NewSize wanted = size.size()
                .orElseThrow(() -> new UnsupportedException("the new size is missing", "add --size, as in --size 2G"));
        new ContainerResize(request(), discards.given(), resources).to(wanted, size.preallocate());
    }
}
