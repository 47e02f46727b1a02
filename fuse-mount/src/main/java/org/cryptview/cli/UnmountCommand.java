package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.mounts.Mounts;
import org.cryptview.mounts.Unmounter;
import org.cryptview.report.Failure;
import org.cryptview.system.Resources;
import org.cryptview.terminal.Patience;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code cryptview unmount}. */
@Command(
        name = "unmount",
        aliases = "umount",
        header = "Undo a mount.",
        description = "Returns once the data is on disk and the daemon is gone. A mount that is in use stays as it is.",
        footer = "  cryptview unmount open")
final class UnmountCommand extends Subcommand {
    @Parameters(paramLabel = "DIR", description = "A folder that was given to mount.")
    private Path folder;

    @Override
    void run(Resources resources) throws IOException {
        try (Patience patience = new Patience("the daemon to answer")) {
            Optional<Failure> loss = new Unmounter(patience).unmount(Mounts.named(folder));
            if (loss.isPresent()) {
                throw loss.get();
            }
        }
    }
}
