package org.cryptview.cli;

import java.io.IOException;
import org.cryptview.cli.option.KeySizeOption;
import org.cryptview.cli.option.LocationOptions;
import org.cryptview.cli.option.SearchOptions;
import org.cryptview.cli.option.SecretOptions;
import org.cryptview.container.Locked;
import org.cryptview.container.Unlocked;
import org.cryptview.format.ContainerLocation;
import org.cryptview.os.posix.Resources;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.secret.Credentials;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code cryptview key test}. */
@Command(
        name = "test",
        header = "Check that a secret opens a container.",
        footer = "  cryptview key test disk.luks --key-file spare.key")
final class KeyTestCommand extends ContainerCommand {
    @Mixin
    private SecretOptions secret;

    @Mixin
    private KeySizeOption keySize;

    @Mixin
    private LocationOptions location;

    @Mixin
    private SearchOptions search;

    @Override
    void run(Resources resources) throws IOException {
        ContainerLocation where = search.narrow(location.of(name, user));
        Credentials credentials = secret.credentials(where);
        Locked locked = where.find(resources).read();
        try (Unlocked unlocked = credentials.unlock(locked, name, credentials.slot(), keySize.bits())) {
            StandardStreams.result("Unlocked with " + unlocked.key().source() + ".");
        }
    }
}
