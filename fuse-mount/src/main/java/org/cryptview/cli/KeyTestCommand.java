package org.cryptview.cli;

import java.io.IOException;
import org.cryptview.cli.option.Takes;
import org.cryptview.container.Unlocked;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.os.process.Resources;
import org.cryptview.user.StandardStreams;
import picocli.CommandLine.Command;

@Command(
        name = "test",
        header = "Check that a secret opens a container.",
        footer = "  cryptview key test disk.luks --key-file spare.key")
@Takes(value = ContainerOperation.TEST_SECRET, unused = "--write-base-image")
final class KeyTestCommand extends AbstractKeyCommand {
    @Override
    void run(Resources resources) throws IOException {
        try (Unlocked unlocked = request().find(resources).unlock()) {
            StandardStreams.result("Unlocked with " + unlocked.key().source() + ".");
        }
    }
}
