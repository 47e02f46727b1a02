package org.cryptview.cli;

import java.io.IOException;
import java.util.OptionalInt;
import org.cryptview.cli.option.KeySizeOption;
import org.cryptview.cli.option.LocationOptions;
import org.cryptview.cli.option.NewSecretOptions;
import org.cryptview.cli.option.SecretOptions;
import org.cryptview.container.Container;
import org.cryptview.container.KeySlots;
import org.cryptview.container.Locked;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.format.ContainerLocation;
import org.cryptview.os.posix.Resources;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.secret.Credentials;
import org.cryptview.user.secret.SecretSource;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code cryptview key add}. */
@Command(
        name = "add",
        header = "Add a passphrase or key file.",
        description = "Any present secret allows it. --key-slot names the slot to fill.",
        footer = "  cryptview key add disk.luks --new-keyfile spare.key")
final class KeyAddCommand extends ContainerCommand {
    @Mixin
    private SecretOptions secret;

    @Mixin
    private KeySizeOption keySize;

    @Mixin
    private NewSecretOptions newSecret;

    @Mixin
    private LocationOptions location;

    @Override
    void run(Resources resources) throws IOException {
        ContainerLocation where = location.of(name, user);
        Credentials credentials = secret.credentials(where);
        SecretSource next = newSecret.source(where);
        Container container = where.openForChange(resources);
        KeySlots slots = container.keySlots();
        int slot = slots.freeSlot(credentials.slot());
        try (VolumeKey key = credentials
                        .unlock(Locked.of(container), name, OptionalInt.empty(), keySize.bits())
                        .key();
                Secret passphrase = credentials.nextPassphrase(next)) {
            slots.add(slot, key, passphrase, newSecret.kdf(credentials.stretcher()));
        }
        StandardStreams.result("Added key slot " + slot + ".");
    }
}
