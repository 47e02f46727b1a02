package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.cli.option.Takes;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.os.process.Resources;
import org.cryptview.user.StandardStreams;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "convert",
        header = "Turn a LUKS1 container into a LUKS2 one.",
        description =
                "The data, the passphrases and the UUID stay, and no secret is needed. The container must be closed."
                        + " --type names the format to convert to, which is luks2.",
        footer = "  cryptview convert disk.luks --type luks2")
@Takes(
        value = ContainerOperation.CONVERT,
        unused = {
            "--key-file",
            "--extpass",
            "--keyfile-offset",
            "--keyfile-size",
            "--volume-key-file",
            "--key-slot",
            "--tries",
            "--no-kdf-limit"
        })
final class ConvertCommand extends AbstractContainerCommand {
    @Option(
            names = "--header-backup-file",
            paramLabel = "FILE",
            description = "First save the header in this file. That is needed if it has no room to convert it safely.")
    private @Nullable Path backup;

    @Option(names = "--force", description = "Do not ask.")
    private boolean force;

    @Override
    void run(Resources resources) throws IOException {
        ContainerRequest request = request();
        StandardStreams.result(request.format().convert(request, Optional.ofNullable(backup), force, resources));
    }
}
