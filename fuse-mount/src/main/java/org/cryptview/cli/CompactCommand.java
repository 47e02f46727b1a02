package org.cryptview.cli;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import org.cryptview.cli.option.Takes;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.os.process.Resources;
import org.cryptview.storage.Sizes;
import org.cryptview.task.files.Compaction;
import picocli.CommandLine.Command;

@Command(
        name = "compact",
        header = "Give the room of a container's free blocks back to the disk.",
        description =
                "They become holes, which show anyone how much is used and where, and so which file system is inside."
                        + " The container opens as before, under Linux too. Needs no FUSE.",
        footer = "  cryptview compact vault.luks")
@Takes(value = ContainerOperation.WRITE, unused = "--allow-discards")
final class CompactCommand extends AbstractWritingCommand {
    @Override
    void run(Resources resources) throws IOException {
        LockedContainer locked = volume.applyTo(request()).findToWrite(resources);
        locked.format().checkMayHaveHoles(locked.locked(), "compact");
        AtomicLong trimmed = new AtomicLong();
        change(locked, true, inner -> trimmed.set(Compaction.trim(inner, user)));
        user.tell("The " + Sizes.format(trimmed.get()) + " that are free in " + name
                + " are now holes. Those show how much is used, and where.");
    }
}
