package org.cryptview.cli;

import java.io.IOException;
import java.util.List;
import java.util.OptionalInt;
import org.cryptview.cli.option.KeySizeOption;
import org.cryptview.cli.option.LocationOptions;
import org.cryptview.cli.option.SecretOptions;
import org.cryptview.container.Container;
import org.cryptview.container.KeySlots;
import org.cryptview.container.Locked;
import org.cryptview.container.VolumeKey;
import org.cryptview.format.ContainerLocation;
import org.cryptview.os.posix.Resources;
import org.cryptview.user.ExitCode;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.secret.Credentials;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code cryptview key remove}. */
@Command(
        name = "remove",
        header = "Remove a passphrase or key file, and overwrite its key material.",
        description = "It removes the slot that the secret opens. With --key-slot it removes that one, and any"
                + " present secret allows it.",
        footer = "  cryptview key remove disk.luks --key-slot 1")
final class KeyRemoveCommand extends ContainerCommand {
    @Option(names = "--force", description = "Remove even the last key without asking.")
    private boolean force;

    @Mixin
    private SecretOptions secret;

    @Mixin
    private KeySizeOption keySize;

    @Mixin
    private LocationOptions location;

    @Override
    void run(Resources resources) throws IOException {
        ContainerLocation where = location.of(name, user);
        Credentials credentials = secret.credentials(where);
        Container container = where.openForChange(resources);
        KeySlots slots = container.keySlots();
        int slot;
        try (VolumeKey key = credentials
                .unlock(Locked.of(container), name, OptionalInt.empty(), keySize.bits())
                .key()) {
            slot = credentials.slotMeant(key);
        }
        if (slots.inUse().equals(List.of(slot))) {
            user.confirm(
                    force,
                    ExitCode.FAILURE,
                    "key slot " + slot + " is the last, and without it the data would be lost");
        }
        slots.remove(slot);
        StandardStreams.result("Removed key slot " + slot + ".");
    }
}
