package org.cryptview.cli.option;

import java.util.Optional;
import java.util.UUID;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.ContainerLocation;
import org.cryptview.format.NewContainerRequest;
import org.cryptview.user.User;
import org.cryptview.user.secret.Credentials;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code format} and {@code encrypt} ask for. */
public final class CreationOptions {

    @Mixin
    private LocationOptions location;

    @Mixin
    private CipherOptions cipher;

    @Mixin
    private SecretOptions secret;

    @Mixin
    private KdfOptions kdf;

    @Option(names = "--uuid", paramLabel = "UUID", converter = Converters.Uuid.class, description = "Default: random.")
    private @Nullable UUID uuid;

    @Option(names = "--label", paramLabel = "TEXT", description = "LUKS2: a name of up to 47 bytes.")
    private String label = "";

    @Option(
            names = "--luks2-metadata-size",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description = "LUKS2: the size of each header copy, from 16K (the default) to 4M.")
    private @Nullable Long metadataSize;

    @Option(
            names = {"-I", "--integrity"},
            paramLabel = "NAME",
            description =
                    "LUKS2: notice changes to the data. Take hmac-sha256, whose cipher is aes-xts-random unless you name one;"
                            + " there are also hmac-sha512, aead and poly1305. The whole container is written.")
    private @Nullable String integrity;

    @Option(names = "--force", description = "Overwrite data without asking.")
    private boolean force;

    /** Standard input is not free where it carries the data. */
    public NewContainerRequest of(String container, boolean inputIsFree, User user) throws UnsupportedException {
        ContainerLocation where = location.of(container, user);
        Credentials credentials = secret.credentials(inputIsFree, where);
        return new NewContainerRequest(
                where,
                cipher.choice(),
                credentials,
                kdf.request(credentials.stretcher()),
                new NewContainerRequest.Header(
                        Optional.ofNullable(uuid),
                        label,
                        Optional.ofNullable(metadataSize),
                        Optional.ofNullable(integrity).filter(name -> !name.equals("none"))),
                force);
    }
}
