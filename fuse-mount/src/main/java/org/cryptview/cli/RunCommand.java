package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.cli.option.Takes;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.error.UnsupportedException;
import org.cryptview.mount.daemon.MountStarter;
import org.cryptview.mount.existing.RuntimeFolder;
import org.cryptview.os.SupportedProcessors;
import org.cryptview.os.process.Resources;
import org.cryptview.task.run.CommandRun;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "run",
        header = "Run a command with a container's files at $CRYPTVIEW_FILES.",
        description =
                "The folder is private, and the exit code is the command's. However that ends, the container is closed,"
                        + " and processes that still use its files are ended.",
        footer = "  cryptview run secrets.luks --read-only -- ./deploy.sh")
@Takes(
        value = ContainerOperation.MOUNT,
        unused = {"--foreground", "--loop", "--idle"})
final class RunCommand extends AbstractMountCommand {
    @Parameters(
            index = "1..*",
            arity = "1..*",
            paramLabel = "COMMAND",
            description = "The program and its arguments, after '--'.")
    private List<String> command = new ArrayList<>();

    private int status;

    @Override
    void run(Resources resources) throws IOException {
        if (choosesLifetime()) {
            throw new UnsupportedException(
                    "--foreground, --loop and --idle do not go with run", "the command's own options come after '--'");
        }
        SupportedProcessors.checkCanMount();
        Path folder = RuntimeFolder.next();
        MountStarter starter = start(
                        folder, Optional.of(RuntimeFolder.filesBeside(folder)), /* withFiles= */ true, resources)
                .starter();
        status = new CommandRun(starter, folder, user).run(command);
    }

    @Override
    int exitStatus() {
        return status;
    }
}
