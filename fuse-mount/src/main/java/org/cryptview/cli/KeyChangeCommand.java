package org.cryptview.cli;

import java.io.IOException;
import org.cryptview.cli.option.KeySizeOption;
import org.cryptview.cli.option.LocationOptions;
import org.cryptview.cli.option.NewSecretOptions;
import org.cryptview.cli.option.SecretOptions;
import org.cryptview.cli.report.FactFormatter;
import org.cryptview.container.Container;
import org.cryptview.container.Kdf;
import org.cryptview.container.KeySlots;
import org.cryptview.container.Locked;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.format.ContainerLocation;
import org.cryptview.format.veracrypt.VeraCryptHeaders;
import org.cryptview.os.posix.Resources;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.secret.Credentials;
import org.cryptview.user.secret.SecretSource;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code cryptview key change}. */
@Command(
        name = "change",
        header = "Replace a passphrase or key file.",
        description =
                "The new one is stored before the old one is destroyed. In LUKS, that takes room for one more key.",
        footer = "  cryptview key change disk.luks")
final class KeyChangeCommand extends ContainerCommand {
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
        if (where.isTcrypt()) {
            Kdf function = new VeraCryptHeaders(where, credentials, resources)
                    .change(next, newSecret.kdf(credentials.stretcher()));
            StandardStreams.result("Changed the secret. It now takes "
                    + (next.factors().keyFiles().isEmpty() ? "no key file" : "the new key files") + ", and "
                    + function.name() + " with " + FactFormatter.phrase(function.details()) + ".");
            return;
        }
        Container container = where.openForChange(resources);
        KeySlots slots = container.keySlots();
        slots.checkRoomToChange();
        try (VolumeKey key = credentials
                .unlock(Locked.of(container), name, credentials.slot(), keySize.bits())
                .key()) {
            int slot = credentials.slotMeant(key);
            try (Secret passphrase = credentials.nextPassphrase(next)) {
                int now = slots.change(slot, key, passphrase, newSecret.kdf(credentials.stretcher()));
                StandardStreams.result(
                        "Changed key slot " + slot + (now == slot ? "." : "; the new key is in slot " + now + "."));
            }
        }
    }
}
