package org.cryptview.cli;

import java.io.IOException;
import org.cryptview.cli.option.NewSecretOptions;
import org.cryptview.cli.option.Takes;
import org.cryptview.container.Container;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.os.process.Resources;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.secret.Credentials;
import org.cryptview.user.secret.SecretSource;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "add",
        header = "Add a passphrase or key file.",
        description = "Any present secret allows it. --key-slot names the slot to fill.",
        footer = "  cryptview key add disk.luks --new-keyfile spare.key")
@Takes(ContainerOperation.ADD_KEY)
final class KeyAddCommand extends AbstractKeyCommand {
    @Mixin
    private NewSecretOptions newSecret;

    @Override
    void run(Resources resources) throws IOException {
        ContainerRequest request = request();
        Credentials credentials = request.credentials();
        SecretSource next = newSecret.source(request);
        Container header = request.format().openKeySlots(request, resources);
        int slot = header.keySlots().freeSlot(credentials.slot());
        try (VolumeKey key = request.unlockThroughAnySlot(header);
                Secret passphrase = credentials.nextPassphrase(next)) {
            header.keySlots().add(slot, key, passphrase, newSecret.kdf(credentials.stretcher()));
        }
        StandardStreams.result("Added key slot " + slot + ".");
    }
}
