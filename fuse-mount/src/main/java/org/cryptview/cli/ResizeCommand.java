package org.cryptview.cli;

import java.io.IOException;
import org.cryptview.access.ContainerLocation;
import org.cryptview.error.UnsupportedException;
import org.cryptview.growth.ContainerResize;
import org.cryptview.growth.NewSize;
import org.cryptview.options.DiscardsOption;
import org.cryptview.options.LocationOptions;
import org.cryptview.options.ResizeOptions;
import org.cryptview.options.SecretOptions;
import org.cryptview.system.Resources;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code cryptview resize}. */
@Command(
        name = "resize",
        header = "Grow a LUKS container in a file, and the ext4 or NTFS in it.",
        description = "The container must be closed. If this is interrupted, run it again.",
        footer = {"  cryptview resize vault.luks --size 2G", "  cryptview resize vault.luks --size +64M"})
final class ResizeCommand extends ContainerCommand {
    @Mixin
    private ResizeOptions size;

    @Mixin
    private DiscardsOption discards;

    @Mixin
    private SecretOptions secret;

    @Mixin
    private LocationOptions location;

    @Override
    void run(Resources resources) throws IOException {
        NewSize wanted = size.size()
                .orElseThrow(() -> new UnsupportedException("the new size is missing", "add --size, as in --size 2G"));
        ContainerLocation where = location.of(name, user);
        new ContainerResize(where, discards.given(), resources)
                .to(wanted, size.preallocate(), secret.credentials(where));
    }
}
