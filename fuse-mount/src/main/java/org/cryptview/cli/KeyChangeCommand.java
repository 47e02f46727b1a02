package org.cryptview.cli;

import java.io.IOException;
import java.util.Optional;
import org.cryptview.cli.option.NewSecretOptions;
import org.cryptview.cli.option.Takes;
import org.cryptview.container.KdfRequest;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.os.process.Resources;
import org.cryptview.user.StandardStreams;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "change",
        header = "Replace a passphrase or key file.",
        description =
                "The new one is stored before the old one is destroyed. In LUKS, that takes room for one more key.",
        footer = "  cryptview key change disk.luks")
@Takes(ContainerOperation.CHANGE_SECRET)
final class KeyChangeCommand extends AbstractKeyCommand {
    @Mixin
    private NewSecretOptions newSecret;

    @Override
    void run(Resources resources) throws IOException {
        ContainerRequest request = request();
        KdfRequest kdf = newSecret.kdf(request.credentials().stretcher());
        Optional<String> outOfReach = request.location().oldHeaderWarning();
        StandardStreams.result(request.format().changeSecret(request, newSecret.source(request), kdf, resources));
        outOfReach.ifPresent(user::warn);
    }
}
