package org.cryptview.cli;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.cryptview.cli.option.Takes;
import org.cryptview.container.Container;
import org.cryptview.container.KeySlots;
import org.cryptview.container.VolumeKey;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.os.process.Resources;
import org.cryptview.user.ExitCode;
import org.cryptview.user.StandardStreams;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "remove",
        header = "Remove a passphrase or key file, and overwrite its key material.",
        description = "It removes the slot that the secret opens. With --key-slot it removes that one, and any"
                + " present secret allows it.",
        footer = "  cryptview key remove disk.luks --key-slot 1")
@Takes(ContainerOperation.REMOVE_KEY)
final class KeyRemoveCommand extends AbstractKeyCommand {
    @Option(names = "--force", description = "Remove even the last key without asking.")
    private boolean force;

    @Override
    void run(Resources resources) throws IOException {
        ContainerRequest request = request();
        Optional<String> outOfReach = request.location().oldHeaderWarning();
        Container header = request.format().openKeySlots(request, resources);
        KeySlots slots = header.keySlots();
        int slot;
        try (VolumeKey key = request.unlockThroughAnySlot(header)) {
            slot = request.credentials().slotMeant(key);
        }
        if (slots.inUse().equals(List.of(slot))) {
            user.confirm(
                    force,
                    ExitCode.FAILURE,
                    "key slot " + slot + " is the last, and without it the data would be lost");
        }
        slots.remove(slot);
        StandardStreams.result("Removed key slot " + slot + ".");
        outOfReach.ifPresent(user::warn);
    }
}
